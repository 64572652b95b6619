"""Warn of the user's own technologies that the policy rules out."""

from gisdata.errors import listed
from workflows.config import RegionConfig
from workflows.validation import default_config


def left_out_warnings(config: RegionConfig) -> list[str]:
    """Name the fossil technologies that the settings add, switch on or change, where fossil fuels are ruled out."""
    usual, left_out = default_config().heaters_by_key(), []
    for key, heater in config.heaters_by_key().items():
        if key.startswith("existing_heaters."):
            is_asked_for = config.existing_heaters.enabled
        else:
            is_asked_for = "enabled" in heater.model_fields_set or heater != usual.get(key)
        if is_asked_for and heater.enabled and not config.allows(heater):
            left_out.append(key)
    if not left_out:
        return []
    return [f"Left out for burning a fossil fuel: {listed(left_out)}. Set policy.fossil_fuels=true to allow that."]
