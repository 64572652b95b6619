# What the settings are called in German, unless de.yaml names the whole key. Each part of a dotted key has its words,
# and the longest end of the key that stands here gives them: "sites.cost_eur" comes before "cost_eur".
# Technologies have their names in de.yaml. The user's own names and years stay as they are.

# Parts that many sections have
enabled: zugelassen
file: Datei
crs: Koordinatensystem
layer: Layer
sheet: Tabellenblatt
swap_axes: Achsen vertauscht
mode: Umgang mit OpenStreetMap
columns: Spalten
unit: Einheit
year: Jahr
country: Land
uses: Nutzungen
heatings: Heizungsarten
carrier: Energieträger
efficiency: Wirkungsgrad
upkeep_share: jährliche Wartung, Anteil der Investition
lifetime_years: Nutzungsdauer, Jahre
planning_share: Planung, Aufschlag auf die Investition
cost_eur_per_building: Investition, € je Gebäude
cost_eur_per_kw: Investition, € je kW
cost_eur_per_kwh: Investition, € je kWh
cost_eur_per_m: Investition, € je Meter
cost_eur_per_m2: Investition, € je m²
cost_eur_per_m_kw: Investition, € je Meter und kW
cost_eur_per_kw_m: Investition, € je kW und Meter
price_eur_per_kwh: Preis, € je kWh
co2_kg_per_kwh: kg CO₂ je kWh
loss_share_per_hour: Verlustanteil je Stunde
loss_share_per_m: Verlustanteil je Meter
full_load_hours: Volllaststunden
supply_temperature_c: Vorlauftemperatur, °C
temperature_c: Temperatur, °C
cell_size_m: Größe der Rasterzellen, m
existing_file: Datei des Bestands
max_kw: Höchstleistung, kW
min_kw: Mindestleistung, kW
max_kwh: größte Kapazität, kWh
steps: Zeitschritte
reach_m: größte Entfernung, m
format_version: Version des Dateiformats

# Energy carriers, heatings, uses and ages
electricity: Strom
gas: Gas
natural_gas: Erdgas
lpg: Flüssiggas
green_gas: Biomethan
oil: Heizöl
coal: Kohle
lignite: Braunkohle
biomass: Biomasse
wood: Holz
pellets: Pellets
wood_chips: Hackschnitzel
geothermal_heat: Tiefengeothermie
contract_heat: Fremdwärme
sunlight: Sonnenlicht
district_heating: Fernwärme
electric: Stromheizung
heat_pump: Wärmepumpe
house: Ein- und Zweifamilienhäuser
apartments: Mehrfamilienhäuser
commercial: Gewerbe
retail: Handel
industrial: Industrie
school: Bildung
hospital: Krankenhäuser
public: öffentliche Gebäude
before_1979: vor 1979
1979_to_1994: 1979 bis 1994
1995_to_2009: 1995 bis 2009
since_2010: seit 2010

policy: Vorgaben
target_year: Zieljahr
fossil_fuels: fossile Brennstoffe zugelassen
renewable_power_share: erneuerbarer Anteil am Strom
co2_price_eur_per_t: CO₂-Preis, € je t
co2_cap_t: CO₂-Obergrenze, t im Jahr
biomass_share: höchster Anteil von Holz am Wärmebedarf
biomass_import_kwh: Holz von außerhalb, kWh im Jahr
finance: Finanzierung
interest_rate: Realzins

carriers: Energieträger
plant_price_eur_per_kwh: Preis für Heizzentralen, € je kWh
biogenic: biogen
fossil: fossil

on_site: Dezentrale Heizungen
plants: Heizzentralen
heat_source: Wärmequelle
source: Quelle am Standort
running_cost_eur_per_kwh: variable Betriebskosten, € je kWh
power_per_heat: Stromkennzahl
power_price_eur_per_kwh: Stromerlös, € je kWh
cost_curve_eur: € bei 1 kW auf der Kostenkurve
cost_curve_exponent: Exponent der Kostenkurve
cost_exponent: Exponent der Kostenkurve
reference_kw: Bezugsleistung der Kostenkurve, kW
smallest_kw: kleinste Baugröße, kW
largest_kw: größte Baugröße der Kostenkurve, kW
output_share: Leistung an kalten Tagen, Anteil der Nennleistung
backup_heat_share: Wärmeanteil des Heizstabs
backup_cost_eur_per_kw: Heizstab, € je kW
max_heat_kwh_per_m2: nur bis zu einem Wärmebedarf von, kWh je m²
enclosures: Dach oder Einhausung
heating_circuits: Heizkreise
supply_c: Vorlauftemperatur in °C
unknown_age_supply_c: Vorlauftemperatur bei unbekanntem Baualter, °C
mild_supply_c: Vorlauftemperatur bei mildem Wetter, °C
large_building_k: Zuschlag für große Gebäude, K
hot_water_c: Temperatur für Warmwasser in °C
max_hours: größte Kapazität, Stunden der mittleren Last
solar_hours: Kapazität für ein Solarthermiefeld, Stunden
existing_heaters: Vorhandene Heizungen
kinds: Arten
upkeep_eur_per_kw_year: Wartung, € je kW und Jahr
assumed_share: angenommener Anteil bei unbekannter Heizung
hot_water_share: Deckungsanteil am Warmwasser
pv: Photovoltaik
insulation: Dämmung
saving_share: eingesparter Anteil der Raumwärme

power: Strombilanz
export_price_eur_per_kwh: Erlös für Überschüsse, € je kWh
wind_kwh: Windstrom, kWh im Jahr
hydro_kwh: Strom aus Wasserkraft, kWh im Jahr
wind_by_month: Monatsverlauf der Windkraft
hydro_by_month: Monatsverlauf der Wasserkraft

raster: Rastermodell
periods: Zeiträume
block_h: Stunden je Zeitblock
neighbours: Nachbarzellen
min_plant_kw: Mindestleistung einer Anlage, kW
plant_full_load_hours: höchste Volllaststunden einer Anlage
heat_grid: Wärmenetz
gas_grid: Gasnetz
street_cost_eur_per_m: Straßenleitungen, € je Meter
supply_cost_eur_per_kw: Einspeisepunkt, € je kW
technologies: Techniken
min_share: Mindestanteil
max_share: Höchstanteil
max_import_share: höchster Anteil des Stromimports
max_fuel_kwh: höchster Einsatz in kWh im Jahr
stock_file: Datei der Bestandsanlagen
availability_file: Datei der Verfügbarkeiten

concurrence: Gleichzeitigkeitsfaktor
pipe_cost_eur_per_m_kw: Größenzuschlag der Leitungen, € je Meter und kW
upkeep_eur_per_m_year: Wartung, € je Meter und Jahr
loss_kw_per_m: Wärmeverlust, kW je Meter
return_temperature_c: Rücklauftemperatur, °C
catalogue_file: Rohrkatalog
max_gradient_pa_per_m: höchstes Druckgefälle, Pa je Meter
max_velocity_m_per_s: höchste Fließgeschwindigkeit, m/s
roughness_mm: Rohrrauheit, mm
substation_pressure_bar: Differenzdruck am Schlechtpunkt, bar
real_sizes: mit Nennweiten gerechnet
usual_size_costs: Kosten je Nennweite nach Technikkatalog
village_cost_factor: Kostenfaktor im Dorf
centre_cost_factor: Kostenfaktor in der Innenstadt
mild_supply_temperature_c: Vorlauftemperatur bei mildem Wetter, °C
loss_reference_k: Bezugstemperaturdifferenz der Verluste, K
service_pipe_loss_kw_per_m: Wärmeverlust der Hausanschlussleitung, kW je Meter
pump_power_share: Pumpstrom, Anteil der gelieferten Wärme
service_pipe_cost_eur_per_m: Hausanschlussleitung, € je Meter
substation_cost_eur_per_building: Übergabestation, € je Gebäude
substation_cost_eur_per_kw: Übergabestation, zusätzlich € je kW
substation_lifetime_years: Nutzungsdauer der Übergabestation, Jahre
substation_upkeep_share: jährliche Wartung der Übergabestation, Anteil der Investition
network.existing_file: Datei der Bestandsleitungen
required_file: Datei der vorgegebenen Gebiete
forbidden_file: Datei der Sperrflächen

buildings: Eigene Gebäude
building_data: Gebäudedaten
set_aside_misfits: unpassende Werte durch die Schätzung ersetzt
efficiencies: Nutzungsgrade
heating_values: Heizwerte
kwh_per_m3: kWh je m³
kwh_per_kg: kWh je kg
lpg_kwh_per_l: Heizwert von Flüssiggas, kWh je Liter
census: Zensus
files: Dateien
ages: Spalten der Baualtersklassen
credit: Quellenvermerk
calibration: Kalibrierung
total_kwh: bekannter Wärmebedarf, kWh im Jahr
raster_file: Raster der Wärmedichte
raster_unit: Einheit des Rasters

demand: Bedarf
heat_kwh_per_m2: Wärme, kWh je m² und Jahr
hot_water_kwh_per_m2: davon Warmwasser, kWh je m² und Jahr
envelope_m2_per_m2: Hüllfläche je Geschossfläche
cooling_kwh_per_m2: Kälte, kWh je m² und Jahr
heating_share: durch Heizen gedeckter Anteil der Wärmeverluste
peak_w_per_m2: Heizlast, W je m²
power_kwh_per_m2: Strom, kWh je m² und Jahr
heat_profile: Standardlastprofil für Wärme
power_profile: Standardlastprofil für Strom
age_classes: Baualtersklassen
first_year: erstes Jahr
factor: Faktor der Raumwärme
own_figures: eigene Kennwerte
storey_height_m: Geschosshöhe, m
renovation_saving: durch Sanierung eingesparter Anteil der Raumwärme
renovation: Sanierung
saving_shares: eingesparter Anteil der Raumwärme
unknown_age_saving_share: eingesparter Anteil bei unbekanntem Baualter
listed_factor: Faktor für Baudenkmäler
industrial_factor: Faktor für Industriegebäude
least_kwh_per_m2: niedrigste Raumwärme, kWh je m²
most_kwh_per_m2: Grenze zur Prozesswärme, kWh je m²
high_potential_share: Anteil der Gebäude mit hohem Einsparpotenzial

streets: Straßen
method: Verfahren
highways: Straßenklassen
access_roads: Zufahrten und Werksstraßen einbezogen
buffer_m: Puffer zum Zusammenfassen, m
simplify_m: Toleranz der Vereinfachung, m
snap_m: Fangabstand, m
max_edge_length_m: größte Länge eines Abschnitts, m
max_distance_m: größter Abstand eines Gebäudes, m
weather: Wetter
weather.source: Quelle
altitude_m: Höhenlage, m
design_temperature_c: Norm-Außentemperatur, °C
warming_k: Erwärmung, K
loads: Lastgang
heating_limit_c: Heizgrenze, °C
inertia_h: Trägheit der Gebäude, Stunden
base_share: ganzjähriger Anteil der Raumwärme
rhythm_share: Anteil der Last mit Tagesgang

potentials: Potenziale
as_limits: gelten als Obergrenzen
exclusion_file: Datei der Ausschlussgebiete
rasters: eigene Raster
roof_file: Dachflächen
boreholes_file: Erdwärmesonden
collectors_file: Erdwärmekollektoren
forest_file: Energieholz
farmland_file: Stroh
wind_file: Windkraft
roofs: Dächer
suitable_share: geeigneter Anteil der Grundfläche
tilt_degrees: Neigung, Grad
ground: Erdwärme
spacing_m: Mindestabstand untereinander, m
depth_m: Sondentiefe, m
borehole_kwh_per_m: Sonden, kWh je Meter und Jahr
collector_kwh_per_m2: Kollektoren, kWh je m² und Jahr
clearance_m: Mindestabstand zu Gebäuden, m
outdoor_units: Außengeräte
sound_power_db: nächtliche Schallleistung bei 10 kW, dB(A)
directivity: Richtfaktor
margin_db: Abstand zum Richtwert, dB
night_limits_db: Nachtrichtwert in dB(A)
residential: Wohngebiete
mixed: Mischgebiete
wall_distance_m: Abstand zur Hauswand, m
room_m2: Platzbedarf, m²
room_m2_per_kw: Platzbedarf, zusätzlich m² je kW
street_widths_m: Straßenbreite in m
main: Hauptstraßen
local: Nebenstraßen
lane: Zufahrten
path: Fuß- und Radwege
frontage_m: Tiefe des öffentlichen Vorbereichs, m
forest: Wald
farmland: Acker
kwh_per_ha: kWh je Hektar und Jahr
harvest_share: geernteter Anteil
energy_share: energetisch genutzter Anteil der Ernte
wind: Windkraft
setback_m: Mindestabstand zu Wohngebäuden, m
sources: Wärmequellen
least_kw: Mindestleistung, kW
least_kw_per_m: Mindestleistung, kW je Meter Entfernung
heat_pump_cop: Leistungszahl der Wärmepumpe
least_outlet_c: niedrigste Austrittstemperatur, °C
sewage_works_file: Liste der Kläranlagen
river_temperature_file: Datei der Flusstemperatur
river_temperature_year: Jahr der Flusstemperatur
sewage_kw_per_ha: Kläranlagen, kW je Hektar
river_kw: Flüsse, kW je Entnahmestelle
industry_w_per_m2: Abwärme der Industrie, W je m²
sewage: Kläranlagen
litres_per_day: Liter je Einwohnerwert und Tag
cooling_k: Auskühlung, K
people_on_one_ha: Einwohnerwerte bei einem Hektar Gelände
area_exponent: Exponent der Geländefläche
max_per_inhabitant: höchste Einwohnerwerte je Einwohner
rivers: Flüsse
width_at_unit_flow_m: Breite bei 1 m³/s, m
low_flow_share: Niedrigwasser, Anteil des mittleren Abflusses
taken_share: entnommener Anteil bei Niedrigwasser
least_width_m: Mindestbreite, m
unknown_width_m: angenommene Breite, m
navigable_width_m: angenommene Breite schiffbarer Flüsse, m
lakes: Seen
w_per_m2: W je m²
least_ha: Mindestfläche, ha
incinerators: Müllverbrennung
biomass_plants: Biomassekraftwerke
biogas_plants: Biogasanlagen
data_centres: Rechenzentren
hot_industry: Industrie mit heißer Abwärme
heat_per_power: Wärmeleistung je elektrischer Leistung
free_share: verfügbarer Anteil der Wärme
unknown_kw: angenommene Wärmeleistung, kW

sites: Standorte
sites.cost_eur: Erschließung, €
min_heat_kwh: Mindestbedarf der Umgebung, kWh im Jahr
max_count: höchste Zahl der Vorschläge
use_source_heat: Wärme gefundener Quellen eingerechnet
propose: Vorschläge gesucht
plots: Grundstücke
dwelling_distance_m: Mindestabstand zu Wohngebäuden, m
min_m2: Mindestfläche, m²
max_m2: Höchstfläche, m²
plant_m2_per_kw: Fläche der Anlagen, m² je kW
air_m2_per_kw: Fläche einer Luftwärmepumpe, m² je kW
air_sound_power_db: nächtliche Schallleistung der Luftkühler bei 1 MW, dB(A)
biomass_m2_per_kw: Fläche einer Biomasseanlage, m² je kW
biomass_yard_m2: Hoffläche einer Biomasseanlage, m²
biomass_distance_m: Mindestabstand einer Biomasseanlage zu Wohngebäuden, m
storage_kwh_per_m2: größter Wärmespeicher, kWh je m²
field_m2_per_collector_m2: Land je Kollektorfläche
pipe_m_per_kw: längste Anbindung, Meter je kW

business: Wirtschaftlichkeit
base_price_eur_per_kw_year: Leistungspreis, € je kW und Jahr
base_price_eur_per_year: Grundpreis, € im Jahr
connection_fee_eur: Anschlusskostenbeitrag, €
administration_eur_per_year: Messung und Abrechnung, € je Kunde und Jahr
take_up: Anschlussquote je Betriebsjahr
first_take_up_share: anfänglicher Anteil der Anschlussquote
take_up_years: Jahre bis zur vollen Anschlussquote
business.first_year: Baubeginn
building_years: Bauzeit, Jahre
section_km: Länge eines Bauabschnitts, km
operating_years: Betriebsjahre
price_trends: Energiepreise je Jahr
discount_rate: Kalkulationszins, real
vat_rate: Mehrwertsteuersatz
dwelling_m2: Wohnfläche einer Wohnung, m²
subsidies: Förderung
subsidies.enabled: eingerechnet
in_plan: auch im Plan
networks: Wärmenetze
networks.enabled: eingerechnet
households: Haushalte
households.enabled: eingerechnet
grant_share: Fördersatz
not_for: nicht gefördert
max_grant_eur: höchster Zuschuss, €
gap_is_limit: auf die Wirtschaftlichkeitslücke begrenzt
min_customers: Mindestzahl der Gebäude
min_dwellings: Mindestzahl der Wohneinheiten
min_renewable_share: Mindestanteil erneuerbarer Wärme und Abwärme
max_fossil_boiler_share: Höchstanteil fossiler Kessel
max_supply_temperature_c: höchste Vorlauftemperatur, °C
aid_years: Dauer der Betriebskostenförderung, Jahre
min_cop: Mindestjahresarbeitszahl
heat_aid_eur_per_kwh: Betriebskostenförderung, € je kWh Wärme
power_aid_eur_per_kwh: Betriebskostenförderung, € je kWh Strom
max_aid_share: höchste Betriebskostenförderung, Anteil der Stromkosten
solar_aid_eur_per_kwh: Betriebskostenförderung, € je kWh Solarwärme
first_dwelling_eur: förderfähige Kosten der ersten Wohneinheit, €
next_dwelling_eur: förderfähige Kosten der nächsten Wohneinheiten, je €
next_dwellings: Zahl dieser nächsten Wohneinheiten
further_dwelling_eur: förderfähige Kosten jeder weiteren Wohneinheit, €

other_grids: Strom- und Gasnetz

multi_energy: Modell mehrerer Netze
outages: Ausfall einer Quelle abgesichert
proportional_hubs: Umwandler folgen dem Bedarf ihres Abschnitts
idle_lines_lose: Verluste auch ohne Last
sources_file: Datei der Einspeisepunkte
min_site_kw: Mindestleistung eines Standorts, kW
dispatch: Einsatzplanung
typical_periods: Zahl der Typperioden
period_steps: Zeitschritte je Periode
check_periods: an allen Zeitschritten geprüft
add_storage: weitere Speicher zugelassen
resize_plants: Anlagen neu ausgelegt
load_factor: Faktor der Last
prices_file: Datei der Strompreise
prices_year: Jahr der Strompreise
prices_column: Spalte der Strompreise
unmet_eur_per_kwh: Kosten ungedeckten Bedarfs, € je kWh
loop: Kopplung von Netz und Einsatz
districts: Zahl der Quartiere
district_column: Spalte der Quartiere
districts_file: Datei der Quartiere
series_file: Datei der Zeitreihen
loop.power: gespeicherter Energieträger
battery: Batterie
pv_max_kw: höchste Photovoltaikleistung in kW
wind_max_kw: höchste Windleistung in kW
feed_in_eur_per_kwh: Einspeisevergütung, € je kWh
reinforce: Verstärkung zugelassen
peak_reduction: Art der Spitzenkappung
battery_price_shares: weitere Batteriepreise, als Vielfache

pathway: Transformationspfad
pathway.first_year: Ausgangsjahr
milestones: Stützjahre
network_km_per_year: höchster Netzausbau, km im Jahr
heater_lifetime_years: Nutzungsdauer der heutigen Heizungen, Jahre
max_change_rate: höchste Austauschrate der Heizungen im Jahr
renovation_rate: Sanierungsrate im Jahr
supply_curve: örtliche Mengen und ihre Preise
pollutants: Schadstoffe
cost_eur_per_t: externe Kosten, € je t
cap_t: Obergrenze in t
kg_per_kwh: kg je kWh
other_heaters: sonstige Heizungen
min_addresses: Mindestzahl der Adressen je veröffentlichtem Wert
published_cell_size_m: Größe der veröffentlichten Rasterzellen, m
