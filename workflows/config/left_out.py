"""Warn of the user's own technologies that the policy rules out."""

from gisdata.defaults import default_settings
from gisdata.errors import listed
from workflows.config.schema import RasterConfig
from workflows.config.validation import default_config


def left_out_warnings(config: RasterConfig) -> list[str]:
    """Where fossil fuels are ruled out, name those and their technologies that the settings add, enable or change."""
    return _technologies(config) + _fuels(config)


def _technologies(config: RasterConfig) -> list[str]:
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


def _fuels(config: RasterConfig) -> list[str]:
    if config.policy.fossil_fuels:
        return []
    usual = default_settings(config.policy.target_year)["carriers"]
    changed = [
        f"carriers.{name}"
        for name, figures in usual.items()
        if config.is_fossil(name) and any(getattr(config.carriers[name], key) != x for key, x in figures.items())
    ]
    if not changed:
        return []
    return [
        f"The plan burns no fossil fuel, so the figures under {listed(changed)} only bear on today's heaters in a "
        "pathway. Set those of carriers.green_gas, or policy.fossil_fuels=true."
    ]
