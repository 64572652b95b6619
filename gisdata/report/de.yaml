# The report in German. en.yaml has the same keys, but for `countries`. The warnings are in messages.de.txt.
page:
  language: Deutsch
  title: Wärmeplan
  credit: Kartendaten © OpenStreetMap-Mitwirkende, ODbL
  million_eur: "Mio.\u00a0€"

  recommendation: Empfehlung
  lead_firm_one: "{area} sollte ein Wärmenetz von {km} planen: Es rechnet sich auch bei höheren Kosten."
  lead_firm: "{area} sollte Wärmenetze von zusammen {km} planen: Sie rechnen sich auch bei höheren Kosten."
  lead_partly_firm: "{area} sollte {km} Wärmenetz planen, die sich auch bei höheren Kosten rechnen; weitere {marginal} rechnen sich knapp und sind eine Machbarkeitsstudie wert."
  lead_marginal_one: "Ein Wärmenetz von {km} in {area} ist eine Machbarkeitsstudie wert: Es rechnet sich, aber nur knapp."
  lead_marginal: "Wärmenetze von zusammen {km} in {area} sind eine Machbarkeitsstudie wert: Sie rechnen sich, aber nur knapp."
  lead_possible: "In {area} rechnet sich zu diesen Preisen kein Wärmenetz, doch {km} sind möglich und kommen als Prüfgebiet in Betracht."
  lead_required: "In {area} sind {km} Wärmenetz vorgegeben, ob sie sich rechnen oder nicht."
  lead_needed: "{area} braucht {km} Wärmenetz, um die gesetzten Grenzen einzuhalten."
  lead_unchecked: "Die Suche hat in {area} {km} Wärmenetz gefunden, endete aber, bevor feststand, wie belastbar das ist."
  keep: "{area} sollte sein Wärmenetz von {km} weiter betreiben und nicht ausbauen."
  extend: "{area} sollte sein Wärmenetz von {km} weiter betreiben und weitere {firm} planen, die sich auch bei höheren Kosten rechnen."
  keep_and_study: "{area} sollte sein Wärmenetz von {km} weiter betreiben; weitere {marginal} rechnen sich knapp und sind eine Machbarkeitsstudie wert."
  keep_and_require: "{area} sollte sein Wärmenetz von {km} weiter betreiben und die vorgegebenen {required} ergänzen."
  more_marginal: "Weitere {km} rechnen sich knapp und sind eine Machbarkeitsstudie wert."
  more_required: "Weitere {km} sind vorgegeben."
  on_site_only: "In {area} rechnet sich kein Wärmenetz: Jedes Gebäude sollte dezentral beheizt werden."
  none_found: "Die Suche hat in {area} kein lohnendes Wärmenetz gefunden, schließt eines aber nicht aus."
  unexamined: "So lässt sich {area} ohne Wärmenetz am günstigsten beheizen."
  switched_off: Ein Wärmenetz wurde nicht geprüft, weil die Einstellungen es ausschließen.
  no_site: Ein Wärmenetz wurde nicht geprüft, weil kein Ort genug Bedarf für eine Heizzentrale hat.
  supplies_one: "Das Netz würde {share} der Wärme liefern, {how}."
  supplies: "Die {number} Netze würden {share} der Wärme liefern, {how}."
  how_new: "wenn sich {connected} der {buildings} eingeplanten Gebäude anschließen"
  how_further: "wenn die {kept} angeschlossenen Gebäude bleiben und sich {connected} von {buildings} weiteren anschließen"
  how_as_today: "an die heute angeschlossenen Gebäude: {kept}"
  saves: "Das spart dem Ort als Ganzem {eur} im Jahr gegenüber dem besten Plan ohne Netz."
  keeping_costs_more: "Das kostet {eur} im Jahr mehr als der beste Plan ohne Netz. Es ist eingeplant, weil heute Gebäude daran angeschlossen sind."
  costs_more: "Das kostet {eur} im Jahr mehr als der beste Plan ohne Netz. Es ist eingeplant, weil vorgegebene Gebiete oder Gebäude es verlangen."
  network_needed: Ohne Netz lassen sich die gesetzten Grenzen nicht einhalten.
  emits_more: "Der CO₂-Ausstoß liegt dabei um {t} im Jahr oder {share} höher."
  emits_less: "Der CO₂-Ausstoß liegt dabei um {t} im Jahr oder {share} niedriger."
  others: "Alle übrigen Gebäude heizen dezentral (vorwiegend: {technology})."
  mostly: "Die meiste Wärme liefert diese Heizungsart: {technology}."
  under_cap: "Der Plan muss die Obergrenze von {t} CO₂ im Jahr einhalten. Das kann ein Netz ausschließen, das günstiger wäre."
  no_place: "{share} der Wärme werden dort gebraucht, wo das Außengerät einer Luftwärmepumpe keinen Platz hat. Das verteuert die eigene Heizung."
  where_first: Welches Gebiet zuerst?
  where_kept: Welches Netz?
  where_nearest: "Wo käme ein Netz am ehesten infrage?"
  where_from: "Woher kommt die Wärme des Netzes?"
  network_size: ", mit {km} Trasse für {heat} im Jahr."
  main_source: "{plants}. Standort: {site}."
  main_sources: "{plants}. Größter der {number} Standorte: {site}."
  first_part: "{name}: {km}, gespeist vom Standort „{site}“. Dieses Teilgebiet gilt als {outlook}, erfordert {investment} Investition und spart {eur} im Jahr. Es ist eines von {number} im Netz"
  for_whole_network: "Die nächsten Antworten gelten für das ganze Netz."
  what_price: Zu welchem Preis?
  covers_costs: "Kostendeckend für den Betreiber wären netto {unsubsidised}."
  covers_costs_subsidised: "Kostendeckend für den Betreiber wären netto {price} mit voller Förderung und {unsubsidised} ohne."
  household_pays_house: "Beim angesetzten Preis von {price} kostet die Wärme für ein typisches Einfamilienhaus brutto und mit etwaiger Förderung {network} im Jahr, mit eigener neuer Heizung {own}."
  household_pays_apartments: "Beim angesetzten Preis von {price} kostet die Wärme für ein typisches Mehrfamilienhaus brutto und mit etwaiger Förderung {network} im Jahr, mit eigener neuer Heizung {own}."
  next_pays_house: "Beim Einfamilienhaus sind es {network} gegenüber {own}."
  next_pays_apartments: "Beim Mehrfamilienhaus sind es {network} gegenüber {own}."
  dearer_for_homes: "Wer am Netz mehr zahlt, hat wenig Anreiz zum Anschluss."
  who_pays: Wer zahlt?
  operator_invests: "Der Betreiber müsste {eur} investieren."
  invests_in_sections: "Der Betreiber müsste {eur} investieren, in {number} Bauabschnitten im Jahresabstand."
  no_funding_gap: "Bei {price} bringt die Wärme {sales} im Jahr ein; eine Förderung ist nicht nötig."
  earns: "Die reale Rendite beträgt {rate}."
  has_funding_gap: "Bei {price} bringt die Wärme {sales} im Jahr ein; über die Laufzeit bleibt eine Wirtschaftlichkeitslücke von {eur}."
  gap_closed: "Die Förderung kann sie schließen, wenn sie bewilligt wird."
  gap_left: "Nach der Förderung fehlen noch {eur}; dafür braucht es einen höheren Preis oder andere Mittel."
  gap_unsubsidised: Eine Förderung ist nicht angesetzt; es braucht also einen höheren Preis oder andere Mittel.
  only_operator_gains: "Der Betreiber käme auf seine Kosten, obwohl das Netz teurer ist als eigene Heizungen: Die Differenz trügen Kunden oder Steuerzahler."
  who_signs: "Welche Kunden braucht es?"
  largest_are: "Zu den größten gehören: {names}."
  must_connect: "Für die Kostendeckung müssen sich {share} der vorgesehenen Gebäude anschließen, also etwa {number}."
  must_connect_further: "Für die Kostendeckung müssen sich {share} der Gebäude anschließen, die frei wählen können."
  with_full_subsidy: "Das setzt die volle Förderung voraus."
  all_are_too_few: "Zu diesem Preis deckt der Betreiber seine Kosten auch dann nicht, wenn sich alle anschließen."
  what_to_review: "Was bleibt zu prüfen?"
  under_review: "Wären Netze {change} günstiger, kämen {km} hinzu, vor allem in diesen Prüfgebieten: {names}."
  what_of_grids: "Was wird aus Strom- und Gasnetz?"
  peak_rises: "Das Heizen erhöht die Stromspitze um insgesamt {added}; ob das Stromnetz das trägt, muss sein Betreiber prüfen."
  mix_is_assumed: "Der heutige Heizungsmix ist angenommen."
  if_wrong: Und wenn die Annahmen nicht stimmen?
  tips_at: "Der Kostenvorteil des Plans entfällt, wenn {first}."
  tips_at_two: "Der Kostenvorteil des Plans entfällt, wenn {first} oder wenn {second}."
  firm_stays: "Werden Netze {change} teurer, bleiben {share} ihrer Wärme am Netz."
  nothing_stays: "Werden Netze {change} teurer, entsteht keines."
  robust: "In {number} der {all} lösbaren Szenarien, die ein Netz zulassen, entsteht eines. {km} Straße sind dafür sehr wahrscheinlich geeignet."
  target_year: "Der Plan gilt für das Jahr {year}."
  pays_means: "Ein Netz „rechnet sich“, wenn seine Vollkosten im Zieljahr ohne Förderung unter denen eigener Heizungen liegen. Beim Betreiber zählen zudem Wärmepreis, Förderung und der Zeitverlauf."
  pays_means_grants: "Ein Netz „rechnet sich“, wenn es im Zieljahr nach Abzug der Zuschüsse weniger kostet als eigene Heizungen. Beim Betreiber zählen zudem Wärmepreis und Zeitverlauf."
  counts_on_renovation: "Der Plan rechnet damit, dass {share} der Gebäude saniert werden. Das spart {saved} von heute {today} im Jahr. Die Kosten dafür sind nicht enthalten."
  no_fossil: Er kommt ohne fossile Brennstoffe aus; sein CO₂ stammt aus dem bezogenen Strom und den Vorketten anderer Brennstoffe.
  unlawful: Nicht jedes Netz hält die Anteile erneuerbarer Wärme und Biomasse nach dem Wärmeplanungsgesetz ein.
  fossil: "Der Plan ist nicht klimaneutral: {share} seiner Wärme stammen noch aus fossilen Brennstoffen."
  stopped: "Die Suche endete vorzeitig. Es kann einen Plan geben, der bis zu {gap} günstiger ist."
  see_warnings: "Zu beachten sind die Hinweise unter „Wie gut die Daten sind“."
  next_step: "Dies ist eine erste Abschätzung, die vor dem Bau durch eine Machbarkeitsstudie geprüft werden sollte."
  next_step_on_site: Dies ist eine erste Abschätzung. Ein kleines Netz um eine einzelne Wärmequelle kann dennoch eine Prüfung wert sein.
  demand_a_year: Wärmebedarf im Jahr
  by_network: davon aus dem Netz
  cost_a_year: Vollkosten im Jahr
  cost_after_grants: "im Jahr, abzüglich Zuschüssen"
  cost_with_power: im Jahr für Wärme und Strom
  co2_a_year: CO₂ im Jahr

  map: Karte
  view_plan: Plan
  view_sizes: Nennweiten
  view_statuses: Bestand und Ausbau
  view_density: Wärmeliniendichte
  view_outdoor: Platz für Wärmepumpen
  view_savings: Einsparpotenzial
  view_grades: Eignung
  legend_buildings: Gebäude
  legend_pipes: Leitungen
  legend_sizes: Leitungen nach Nennweite
  legend_unbuilt: Nicht im Plan
  legend_plants: Heizzentrale
  legend_density: kWh je Meter und Jahr
  legend_outdoor: Außengerät einer Luftwärmepumpe
  legend_savings: Potenzial in MWh je Hektar und Jahr
  legend_raised: Erhöhtes Potenzial
  legend_blocks: Baublöcke
  legend_grades: Straßen
  up_to: "bis {number}"
  over: "über {number}"
  map_help: "Die Karte lässt sich verschieben. Ein Klick auf ein Gebäude zeigt die möglichen Heizungsarten und ihre Kosten. Auch Leitungen und Heizzentralen zeigen ihre Werte auf einen Klick."
  map_help_streets: "Die Karte lässt sich verschieben. Ein Klick auf ein Gebäude zeigt die möglichen Heizungsarten und ihre Kosten."
  map_outdoor: Als Platz gilt freier Boden am Gebäude, der für den nächtlichen Lärmrichtwert weit genug von anderen Wohnungen entfernt ist. Das ist aus der Karte geschätzt. Ohne Platz bleiben das Dach, eine Einhausung oder eine andere Heizung.

  networks: Die Wärmenetze
  nearest_area: "Das Gebiet, das am ehesten infrage käme"
  outlook: Einschätzung
  length: Trasse
  break_even: "Kosten\u00addeckender Preis"
  funding_gap_head: "Wirtschaftlich\u00adkeitslücke"
  of_its_heat: "{share} der Wärme"
  unsubsidised: "ungefördert {price}"
  at_tariff: "bei {price}"
  networks_text: "Jeder Name führt zum Steckbrief. Die Einschätzung gilt für den Ort: Ist das Netz günstiger als eigene Heizungen? Die letzten beiden Spalten gelten für den Betreiber, netto: der Preis, der mit voller Förderung seine Kosten deckt, und der Barwert, der ihm beim angesetzten Wärmepreis ohne Förderung fehlt."
  parts: "Die Teilgebiete im Netz {name}"
  parts_text: "Oben stehen die belastbaren, geordnet nach dem Vorteil im Verhältnis zu den Kosten. Als belastbar gilt ein Teilgebiet ab der Hälfte seiner Wärme; es enthält also auch knappe Straßen."
  supply_area: "Gebiet und Standort"
  firm_heat: Davon belastbar
  saving_a_year: Vorteil im Jahr
  of_its_cost: "{share} der Jahreskosten"
  review_areas: Prüfgebiete
  review_text: "Diese Gebiete gehören nicht zum Plan, bekämen aber ein Netz, wenn Netze {change} weniger kosteten. Die Gemeinde kann sie nach dem Wärmeplanungsgesetz als Prüfgebiete darstellen."
  review_area: Gebiet
  would_be: Versorgung
  extension_of: "Erweiterung des Netzes {name}"
  own_network: "Eigenes Netz, Steckbrief {number}"
  more_areas: "Weitere, kleinere Gebiete: {number}. Der Layer review_areas in plan.gpkg enthält alle."
  review_rest: "Der Rest der möglichen {km} liegt in den Gebieten der geplanten Netze."

  how_sure: Wie belastbar ist das?
  sure_text: "Der Plan wurde zwei weitere Male gerechnet: mit {change} höheren und mit {change} niedrigeren Gesamtkosten der Netze."
  sure_unchecked: Die Suche endete, bevor sie andere Kosten prüfen konnte. Deshalb gilt kein Netz seiner Kosten wegen als belastbar oder als möglich. Ein neuer Lauf zeigt, wie belastbar der Plan ist.
  sure_of_none: "Der Plan wurde noch einmal mit {change} niedrigeren Gesamtkosten der Netze gerechnet. Auch dann fand sich kein Netz, das sich rechnet."
  meaning: Bedeutung
  meaning_firm: "Bleibt auch bei {change} höheren Kosten am Netz: planen."
  meaning_marginal: "Rechnet sich, aber nicht bei {change} höheren Kosten: Machbarkeit untersuchen."
  meaning_possible: "Kommt bei {change} niedrigeren Kosten hinzu: weiter prüfen."
  firm_by_duty: Was besteht oder vorgegeben ist, bleibt unabhängig von den Kosten. Es zählt hier als belastbar, muss sich deshalb aber nicht rechnen.
  saving_is_gone: "Der Kostenvorteil von {eur} im Jahr entfällt, wenn …"
  tipping_text: "Je kürzer der Balken, desto eher kippt das Ergebnis; orange steht für weniger als {change}. Jede Zeile ändert nur eine Annahme und lässt den Plan, wie er ist: Ein kleineres Netz kann sich dann noch rechnen."
  bears_renovation: Sanierung allein zehrt den Vorteil nicht auf.
  no_tipping_point: Keine denkbare Änderung eines einzelnen Preises, Kostenansatzes oder des Bedarfs zehrt den Kostenvorteil des Plans auf.
  more_up: mehr
  more_down: weniger
  higher_up: höher
  higher_down: niedriger
  if_heater_cost: "eigene Heizungen {change} {more} kosten"
  if_plant_power_price: "Strom für die Heizzentralen {change} {more} kostet"
  if_household_power_price: "Strom für Haushalte {change} {more} kostet"
  if_plant_fuel_price: "Brennstoffe und Fremdwärme der Heizzentralen {change} {more} kosten"
  if_household_fuel_price: "Brennstoffe für Haushalte {change} {more} kosten"
  if_pipe_cost: "die Leitungen {change} {more} kosten"
  if_plant_cost: "die Heizzentralen {change} {more} kosten"
  if_connection_cost: "die Hausanschlüsse {change} {more} kosten"
  if_co2_price: "der CO₂-Preis {change} {higher} liegt"
  if_interest_rate: "der Realzins bei {value} statt {today} liegt"
  if_connection_share: "die Anschlussquote bei {value} statt {today} liegt"
  if_renovation: "weitere Sanierung den Wärmebedarf um {change} senkt"

  fact_sheet: "Steckbrief {number}: {name}"
  network_saves: "Das Netz kostet {eur} im Jahr oder {share} weniger als eigene Heizungen seiner Kunden."
  network_misses: "Das Netz kostet {eur} im Jahr mehr als eigene Heizungen seiner Kunden und müsste {share} günstiger werden."
  reason_firm: "Werden Netze {change} teurer, bleiben {share} seiner Wärme am Netz."
  reason_marginal: "Werden Netze {change} teurer, bleiben nur {share} seiner Wärme am Netz."
  reason_nothing_firm: "Werden Netze {change} teurer, entsteht es nicht."
  reason_possible: "Werden Netze {change} günstiger, entsteht es."
  reason_none: "Von allen geprüften Gebieten kommt dieses der Wirtschaftlichkeit am nächsten."
  reason_existing: Der Bestand bleibt unabhängig von den Kosten.
  reason_required: Es ist eingeplant, weil vorgegebene Straßen oder Gebäude es verlangen.
  reason_unchecked: Die Suche endete, bevor sie andere Kosten prüfen konnte.
  could_join: "Bei {change} niedrigeren Kosten kämen {heat} im Jahr hinzu."
  route_length: Trassenlänge
  partly_new_pipes: "{km}, {new} neu"
  existing_pipes: "{km}, Bestand"
  heat_sold: Wärmeabsatz im Jahr
  design_load: Auslegungsleistung
  line_density: Wärmeliniendichte im Jahr
  network_losses: Netzverluste
  customers: "Angesetzte Anschlüsse"
  customers_of: "{number} von {all}, {share}"
  renewable_heat: Erneuerbar oder Abwärme
  co2_on_site: CO₂ mit eigenen Heizungen
  plant_sites: Standorte
  and_more: "und {number} weitere"
  anchors: "Ankerkunden mit geschätztem Jahresbedarf"
  tank_covers: "Den Rest der Auslegungsleistung deckt der Speicher."
  sheet_plants: Erzeuger und ihr Anteil an der Wärme
  partly_exists: teils Bestand
  sheet_investment: Investition
  total_with_planning: Summe mit Planung
  operator_case: Aus Sicht des Betreibers, netto
  break_even_subsidised: "Kostendeckung mit voller Förderung"
  break_even_unsubsidised: "Kostendeckung ohne Förderung"
  price_charged: "Angesetzter Wärmepreis"
  sales: "Erlös im Jahr, im Endausbau"
  funding_gap: "Wirtschaftlichkeitslücke, Barwert"
  subsidy: "Förderung, Summe aller Jahre"
  npv: Kapitalwert mit Förderung
  irr: "Interner Zinsfuß, real"
  no_irr: keiner
  least_take_up: "Nötige Anschlussquote, voll gefördert"
  least_unaided_take_up: "Nötige Anschlussquote"
  no_take_up: keine reicht
  no_subsidy_off: Die Förderung ist ausgeschaltet.
  no_subsidy_abroad: Für dieses Land ist keine Förderung hinterlegt.
  no_subsidy_too_small: Das Netz ist für die Förderung zu klein.
  no_subsidy_too_fossil: Das Netz hat für die Förderung zu wenig erneuerbare Wärme.
  no_subsidy_too_hot: Die Vorlauftemperatur ist für die Förderung zu hoch.
  cash_flow: Zahlungsstrom mit Förderung
  cash_flow_axis: "In {unit}. Balken: je Jahr; Linie: kumuliert"
  thousand_eur: "Tsd.\u00a0€"
  household_case: Aus Sicht der Haushalte, brutto und mit etwaiger Förderung
  household_costs: Jahreskosten, typisches Gebäude
  on_the_network: Am Netz
  own_new_heater: Eigene neue Heizung
  old_heater: Alte Heizung, abbezahlt
  dwelling_count: "{number} Wohnungen"
  no_households: "Es gibt kein typisches Wohngebäude: Das Netz versorgt keine oder zu wenige, um ihre Verbrauchswerte vertraulich zu halten."
  sheet_text: "Erste Abschätzung für {area} mit den Energiepreisen von {year}. Die Rechnung des Betreibers setzt {prices}, {fee} Anschlusskostenbeitrag und {rate} realen Kalkulationszins an und endet mit dem Restwert."
  yearly_prices: "die Preise des jeweiligen Jahres"
  constant_prices: "durchgehend diese Preise"
  subsidy_is_capped: "Die Förderung schließt höchstens die Wirtschaftlichkeitslücke; der Kapitalwert ist deshalb 0."
  existing_is_free: Der Bestand gilt als abbezahlt.

  load: Jahresdauerlinie
  load_text: "In der kältesten Stunde brauchen die Gebäude {peak}. Mehr als die Hälfte davon brauchen sie in {hours} der 8.760 Stunden des Jahres."
  hours_axis: Stunden des Jahres, von der höchsten zur niedrigsten Last
  load_axis: "Wärmelast in {unit}"

  mix: Woher die Wärme kommt
  all_heat: Gesamte Wärme
  network_heat: Wärme im Netz
  losses: "In den Leitungen gehen {share} der erzeugten Wärme verloren."
  heat_a_year: Wärme im Jahr
  biomass: Biomasse
  act_is_kept: "Gesetzliche Vorgaben"
  kept: eingehalten
  broken: nicht eingehalten
  act_text: "Nach dem Wärmeplanungsgesetz gilt die gesamte Wärme einer Wärmepumpe als erneuerbar, sonstige Wärme aus Strom mit dem bundesweiten Anteil. Ab 2045 muss alle Wärme erneuerbar oder Abwärme sein, und ein Netz über 50\u00a0km darf höchstens 15\u00a0% aus Biomasse gewinnen."

  sites: Die Heizzentralen
  site: Standort
  site_at: "{site}, {place}"
  site_near: "{site} nahe {place}"
  site_plants: Anlagen
  output: Leistung
  is_new: neu
  exists: Bestand
  partly_new: "davon {power} neu"
  sites_text: "Die Wärme enthält die Netzverluste; der Anteil bezieht sich auf alle Netze."
  tank_text: Ein Speicher erzeugt keine Wärme. Er deckt Spitzen, sodass die Anlagen kleiner ausfallen können.
  heat_sources: Die Wärmequellen
  heat_source: Quelle
  size_basis: "Grundlage der Abschätzung"
  size: "Leistung"
  used: Genutzt
  sources_used: "Der Plan rechnet mit den Quellen, bei denen eine genutzte Leistung steht. Jede davon braucht eine Machbarkeitsstudie und eine Vereinbarung mit dem Eigentümer."
  sources_unused: Diese Quellen standen zur Wahl. Der Plan nutzt keine davon.
  in_months: "Nur in den Monaten {months}."
  at_temperature: "Temperatur: {celsius}."
  at_price: "Preis: {price}."
  more_sources: "Weitere ungenutzte Quellen: {number}. Die Arbeitsmappe results.xlsx nennt alle."
  statuses: Bestand, Verdichtung, Ausbau und Neubau
  legend_statuses: Leitungen
  status: Einstufung
  pipe_length: Leitungen
  buildings: Gebäude
  statuses_text: Wie im Wärmeplanungsgesetz schließen sich im Wärmenetzverdichtungsgebiet weitere Gebäude an vorhandene Leitungen an. Das Wärmenetzausbaugebiet erreichen neue Leitungen vom bestehenden Netz aus, und das Wärmenetzneubaugebiet erhält ein neues Netz. Ein heute angeschlossenes Gebäude zählt immer zum Bestand.
  unused_pipes: "{km} der vorhandenen Leitungen braucht der Plan nicht."

  costs: Was die Wärme kostet
  costs_text_grants: Gezeigt sind die Kosten für Bau und Betrieb, mit CO₂-Preis, ohne Mehrwertsteuer und abzüglich der Zuschüsse, mit denen der Plan laut den Einstellungen rechnet. Sie sind kein Tarif.
  costs_text: Gezeigt sind die Vollkosten für Bau und Betrieb, mit CO₂-Preis und ohne Mehrwertsteuer und Förderung. Sie sind kein Tarif.
  costs_compared: Vergleichbar sind die ersten beiden Balken, denn sie gelten für dieselben Gebäude.
  with_network: Gebäude am Netz
  same_on_site: Dieselben ohne Netz
  rest_on_site: "Alle übrigen, dezentral beheizt"
  all_on_site: Dezentrale Heizungen
  cost_kinds: Jährliche Kosten nach Art

  emissions: Emissionen
  emits: "Das Heizen verursacht {t} CO₂ im Jahr, den dafür bezogenen Strom eingerechnet."
  emits_with_power: "Wärme und Strom verursachen zusammen {t} CO₂ im Jahr. Die Balken gelten nur für die Wärme."
  no_cap: Eine Obergrenze wurde nicht gesetzt.
  cap: "Die Obergrenze liegt bei {t}."

  savings: Was Sanierung einsparen könnte
  savings_text: "Wären alle Gebäude saniert, bräuchte das Gebiet {saved} weniger Wärme im Jahr. Das sind {share} von heute {today}."
  savings_planned: "Der Plan rechnet mit einer Einsparung von {saved}, ohne die Kosten der Sanierung."
  savings_unplanned: Der Plan rechnet nicht mit dieser Sanierung.
  savings_rule: "In der Kartenansicht „Einsparpotenzial“ hat eine Rasterzelle ein erhöhtes Einsparpotenzial, wenn die meisten ihrer Gebäude zu den {share} gehören, die je Quadratmeter am meisten einsparen könnten."
  savings_raised: "Das gilt für {number} von {all} Zellen, die zusammen {saved} einsparen könnten."
  savings_even: Das gilt für keine Zelle.
  savings_streets: "Am meisten lässt sich dort in diesen Straßen einsparen: {streets}."
  savings_no_age: "Für {share} der Wärme ist das Baualter unbekannt. Dort folgt das Potenzial der Wärme je Quadratmeter und der üblichen Altersverteilung und zeigt nicht, welche Gebäude alt sind."
  savings_limits: Ob ein Gebäude schon saniert ist, zeigt nur sein gemessener Verbrauch. Prozesswärme ist nicht untersucht.

  grids: Stromnetz und Gasnetz
  grids_power: "Bei {cold} beziehen die Wärmepumpen und Elektroheizungen der Gebäude im Jahr {year} zusammen {added} mehr aus dem Stromnetz als heute."
  grids_no_power: "Im Jahr {year} beziehen die Gebäude bei {cold} nicht mehr Heizstrom als heute."
  grids_block: "In einem einzelnen Baublock kommen höchstens {most} hinzu."
  grids_plants: "Die Heizzentralen brauchen Anschlüsse für weitere {added} in der Mittelspannung."
  grids_gas_ends: "Die Gebäude verbrauchen heute etwa {today} Gas im Jahr und {year} keines mehr."
  grids_gas_left: "Die Gebäude verbrauchen heute etwa {today} Gas im Jahr und {year} noch {left} {fuel}."
  grids_gas_free: "Baublöcke, die dann keines brauchen: {free} von {all}."
  any_gas: "Gas"
  green_gas: "Biomethan"
  grids_no_gas: Kein Gebäude heizt mit Gas, weder heute noch im Plan.
  grids_plant_gas: "Die Heizzentralen des Plans verbrauchen {gas} {fuel} im Jahr und brauchen dafür eine Gasleitung."
  grids_power_peak_kw: Heizstrom, Summe der Spitzen
  grids_concurrent_peak_kw: Heizstrom, gleichzeitig
  grids_plant_power_peak_kw: Strom für Heizzentralen
  grids_gas_kwh: Erdgas für Gebäude
  grids_green_gas_kwh: "Biomethan für Gebäude"
  grids_gas_customers: Gaskunden
  grids_text: "Die Spitzen enthalten die Heizstäbe. Für die Gesamtheit der Heizungen ist ein Gleichzeitigkeitsfaktor von {share} angesetzt. Autos, Kochen und industrielle Prozesse sind nicht mitgezählt. Ob Kabel und Transformatoren ausreichen, muss der Netzbetreiber beurteilen."
  grids_assumed: "Von den heutigen Werten beruhen {gas} des Gases und {peak} der Stromspitze auf einem angenommenen Heizungsmix."

  pathway: Der Weg dorthin
  pathway_text: "Das Netz wächst zuerst dort, wo es die meiste Wärme liefert. Andere Heizungen werden getauscht, wenn sie verschlissen sind oder es sich lohnt. Die heutige Heizungsart ist für {share} der Energie angenommen."
  year: Jahr
  network: Netz
  connected: Gebäude am Netz
  on_gas: Gebäude mit Gas
  renewable: Erneuerbar
  network_renewable: Erneuerbar im Netz
  renewable_text: "Die Anteile beziehen sich auf die Endenergie und auf die Wärme im Netz. Wie im Wärmeplanungsgesetz zählt die gesamte Wärme aus Wärmepumpen als erneuerbar, dazu Abwärme, Holz und Biomethan. Anderer Strom zählt mit seinem erneuerbaren Anteil im jeweiligen Jahr."
  investment: Investiert seit der Zeile davor
  options: "Berechnet mit:"
  outdated: "Diese Ergebnisse gehören zu einem früheren Plan und fehlen deshalb. Neu berechnet werden sie mit:"

  scenarios: Wenn es anders kommt
  scenarios_text: Jedes Szenario ist neu geplant. Es zeigt also, was unter seinen eigenen Annahmen am besten wäre.
  scenario: Szenario
  base: Dieser Plan
  cost: "Kosten im Jahr"
  model: "Modell {model}"
  infeasible: "Kein Plan erfüllt die Vorgaben."
  failed: "Es ließ sich nicht berechnen."
  see_reason: "Den Grund nennt die Datei scenarios/summary.json."
  unchanged: unverändert
  setting_true: ja
  setting_false: nein
  cost_and_co2: Kosten und CO₂
  co2_axis: t CO₂ im Jahr
  matters_most: Was die Kosten am stärksten bewegt
  graded: Straßen nach ihrer Eignung für ein Wärmenetz
  graded_text: "Eine Straße ist sehr wahrscheinlich geeignet, wenn sie in mindestens 90\u00a0% der Szenarien eine Leitung erhält, wahrscheinlich geeignet ab 50\u00a0% und sehr wahrscheinlich ungeeignet bis 10\u00a0%. Alle Szenarien zählen gleich; der Anteil ist also keine Wahrscheinlichkeit."

  assumptions: Annahmen
  assumptions_text: Diese Werte beeinflussen den Plan am stärksten oder wurden eigens für ihn gesetzt. Alle übrigen stehen in der Arbeitsmappe results.xlsx.
  own: eigens gesetzt
  assumed: angenommen
  source: "Quelle {number}"
  assumption: Annahme
  assumed_value: Wert
  assumption_basis: Grundlage

  quality: Wie gut die Daten sind
  quality_text: "Von {all} Gebäuden gelten {heated} als beheizt. Die Balken zeigen, für welchen Teil ihrer Wärme die jeweilige Angabe bekannt ist."
  estimates: Der übrige Bedarf ist aus Größe, Nutzung und Klima geschätzt. Summen über ein Quartier sind weit verlässlicher als der Wert eines einzelnen Hauses.
  known_measured: Bedarf ist gemessen
  known_calibrated: Bedarf ist an Referenz angepasst
  known_use: Nutzung ist erfasst
  known_storeys: Höhe ist erfasst
  known_age: Baualter ist erfasst
  known_census_floor_area: Wohnfläche ist an Zensus angepasst
  known_census_age: Baualter ist aus Zensus geschätzt
  known_census_heating: Heizung ist aus Zensus geschätzt
  warnings: Zu prüfen

  check: Ist der Bedarf plausibel?
  stock_own: "Schätzung und Prüfung beruhen auf dem Gebäudebestand dieses Landes: {country}."
  stock_lent: "Für dieses Land ist kein Gebäudebestand bekannt, daher beruhen Schätzung und Prüfung auf dem eines anderen: {country}."
  inhabitants_own: "Das Gebiet hat {number} Einwohner, wie für diesen Plan angegeben."
  inhabitants_census: "Der Zensus zählt {number} Einwohner in den Gebäuden, die er abdeckt."
  inhabitants_osm: "Das Gebiet hat laut OpenStreetMap {number} Einwohner."
  inhabitants_unknown: Die Einwohnerzahl ist unbekannt. Mit demand.inhabitants erhalten Sie die Werte pro Kopf, die am meisten aussagen.
  dwellings_today: Wohnungen heute
  here: Hier
  expected: Hier erwartet
  usual_range: Üblich
  verdict: Befund
  heat_kwh_per_m2: Wärme je m² Wohnfläche, kWh
  heat_kwh_per_head: Wärme pro Kopf, MWh
  living_m2_per_head: Wohnfläche pro Kopf, m²
  verdict_usual: plausibel
  verdict_low: sehr niedrig
  verdict_high: sehr hoch
  expected_text: "Wärme ist Raumwärme und Warmwasser im Jahr. Erwartet wird der Wert des Landes im örtlichen Klima, bei der örtlichen Mischung aus Ein- und Mehrfamilienhäusern. Die Werte des Landes sind aus der Statistik des Projekts MODERATE für 2020 abgeleitet, CC BY 4.0."
  few_dwellings: Das Gebiet hat für einen Vergleich zu wenige Wohngebäude.
  gaps: Fehlen Gebäude in der Karte?
  no_gaps: Nirgends liegen in größerem Umfang Wohnstraßen, Wohngebiete oder Adressen ohne Gebäude. Verstreute Gebäude können dennoch fehlen, was nur die Wohnfläche pro Kopf zeigen würde.
  scattered_gaps: "Zu {number} Adressen gibt es kein Gebäude. Falls es Häuser sind, fehlt ihr Bedarf im Plan."
  gaps_text: Hier gibt es Wohnstraßen, Wohngebiete oder Adressen, aber keine Gebäude. Falls dort Häuser stehen, fehlt ihr Bedarf im Plan.
  gap_signs: "{street} Straße; {land} Wohngebiet; Adressen: {addresses}"
  more_gaps: "und {number} weitere, in stages/data_check.xlsx"
  unnamed: Ohne Namen
  consumers: Die größten Verbraucher, zum Nachprüfen
  consumers_text: "Diese Gebäude brauchen geschätzt {share} der heutigen Wärme. Erfragen Sie ihren Verbrauch zuerst, denn eines allein kann über ein Netz entscheiden. Unter jedem Wert steht, worauf er beruht."
  measured_left_out: Gebäude mit gemessenem Bedarf sind nicht aufgeführt, da ihre Werte vertraulich sind.
  building: Gebäude
  use: Nutzung
  storeys: Geschosse
  floor_area: Beheizte Fläche
  share: Anteil

  gap_text: "Im Modell ist kein Plan mit diesen Straßen und Standorten um mehr als {eur} im Jahr günstiger. Das ist eine Optimalitätslücke von {gap}."
  gap_none: "Im Modell ist kein Plan mit diesen Straßen und Standorten günstiger."
  gap_unexamined: Unter den Plänen ohne Netz ist dieser nachweislich der günstigste.
  ended_time_limit: Das Zeitlimit hat die Suche beendet.
  ended_interrupted: Die Suche wurde abgebrochen.
  gap_limits: "Das gilt für das Modell, nicht für seine Eingaben: Fehler in Bedarf, Kosten und Preisen sind meist weit größer."

map:
  pipes: Leitung
  plants: Heizzentrale
  density: Straße
  grades: Straße
  statuses: Leitung
  site_kind: [Art des Standorts, ""]
  existing_kw: [Davon Bestand, kW]
  storage_kwh: [Wärmespeicher, kWh]
  dn: [Nennweite (DN), ""]
  length_m: [Länge, m]
  capacity_kw: [Leistung, kW]
  buildings_behind: [Versorgte Gebäude, ""]
  investment_eur: [Investition, €]
  heat_kwh: [Wärme im Jahr, MWh, 0.001]
  line_density_kwh_per_m: [Wärmeliniendichte, "kWh/(m·a)"]
  scenario_share: [Szenarien mit Leitung, "%", 100]
  grade: [Für ein Netz, ""]
  sizes: Leitung
  unbuilt: Straße eines Netzes außerhalb des Plans
  buildings: Gebäude
  network_id: [Netz, ""]
  route: [Einschätzung, ""]
  a_year: im Jahr
  in_the_plan: Im Plan
  could_join: "Infrage käme das Netz"
  options_grants: Kosten im Jahr, netto und abzüglich der Zuschüsse
  options: Vollkosten im Jahr, netto und ohne Förderung
  network_share: "Wärmenetz, anteilig"
  share_is: "Der Anteil umfasst den eigenen Anschluss und, nach Wärmemenge, die übrigen Netzkosten. Er ist kein Tarif."
  otherwise: Ohne Anschluss
  why_measured: Sein Bedarf ist gemessen; die Werte sind deshalb vertraulich.
  why_wood_limit: Holz wäre günstiger, ist aber begrenzt und spart an anderer Stelle mehr.
  why_co2_cap: Für eine günstigere Heizung lässt die CO₂-Obergrenze keinen Raum.
  why_connected: Es ist heute schon angeschlossen.
  why_required: Sein Anschluss ist vorgegeben.
  why_forbidden: Ein Anschluss ist ausgeschlossen.
  why_below_mean: "Es ist eingeplant, weil es das Netz zusätzlich weniger als diesen Anteil kostet."
  why_under_review: "Die Zuleitung kostet mehr, als der Anteil zeigt, oder das Netz rechnet sich als Ganzes nicht. Wären Netze günstiger, käme es hinzu."
  why_if_cheaper: "Wären Netze günstiger, käme es hinzu."
  why_nearest: Sein Netz rechnet sich als Ganzes nicht.
  why_passed_by: Eine Leitung führt vorbei, doch ein Anschluss kostet mehr, als er spart.

names:
  firm: "Belastbar: planen"
  partly_firm: "Teils belastbar: den Kern planen, den Rest untersuchen"
  marginal: "Knapp: Machbarkeit untersuchen"
  possible: "Möglich: Prüfgebiet"
  none: Am nächsten an der Wirtschaftlichkeit
  required: Vorgegeben
  unchecked: Nicht geprüft
  short_firm: Belastbar
  short_partly_firm: "Teils belastbar"
  short_marginal: Knapp
  short_possible: Möglich
  short_none: Rechnet sich nicht
  short_existing: Bestand
  short_required: Vorgegeben
  short_unchecked: Nicht geprüft
  network_marginal: Wärmenetz, knapp
  other_plants: Weitere Erzeuger
  asset_pipes: Verteilleitungen
  asset_service_pipes: Hausanschlussleitungen
  asset_substations: Übergabestationen
  asset_site: Standorte
  asset_plant: Erzeuger
  asset_tank: Wärmespeicher
  network: Wärmenetz
  unheated: Unbeheizt
  air_heat_pump: Luftwärmepumpe
  air_heat_pump_enclosed: Luftwärmepumpe, Dach oder Einhausung
  ground_heat_pump: Erdwärmepumpe
  pellet_boiler: Pelletkessel
  gas_boiler: Gaskessel
  green_gas_boiler: Biomethankessel
  direct_electric: Stromdirektheizung
  gas_micro_chp: Kleines Gas-BHKW
  existing_gas: Vorhandener Gaskessel
  existing_oil: Vorhandener Ölkessel
  existing_biomass: Vorhandener Holzkessel
  existing_heat_pump: Vorhandene Wärmepumpe
  existing_electric: Vorhandene Stromheizung
  solar_heat: Solarthermie
  insulation: Durch Dämmung gespart
  large_heat_pump: Großwärmepumpe (Luft)
  water_heat_pump: Großwärmepumpe (Wasser)
  biomass_chp: Holzheizkraftwerk
  biomass_boiler: Hackschnitzelkessel
  gas_chp: Gas-BHKW
  gas_peak_boiler: Gas-Spitzenlastkessel
  oil_boiler: Ölkessel
  coal_plant: Kohleheizwerk
  green_gas_chp: Biogas-BHKW
  green_gas_peak_boiler: Biomethan-Spitzenlastkessel
  electrode_boiler: Elektrodenkessel
  deep_geothermal: Tiefengeothermie
  bought_heat: Fremdwärme
  solar_field: Solarthermiefeld
  heat_storage: Wärmespeicher
  waste_heat: Abwärme
  existing: Bestand
  densified: Verdichtung
  extended: Ausbau
  new: Neubau
  new_plant: Neu
  source_plant: Neu, an einer Wärmequelle
  existing_plant: Mit Bestandsanlage
  own: Eigener Standort
  plot: Freies Grundstück
  heating plant: Standort eines Heizwerks
  industrial land: Industriefläche
  commercial land: Gewerbefläche
  railway land: Bahnfläche
  brownfield: Brachfläche
  works land: Betriebsgelände
  field: Freifläche
  unmapped land: Nicht kartierte Fläche
  sewage works: Kläranlage
  river: Fluss
  lake: See
  incinerator: Müllverbrennung
  power plant: Kraftwerk
  data centre: Rechenzentrum
  industry: Industrie
  water_heat: Wärme aus Wasser
  geothermal: Tiefengeothermie
  has_place: Platz vorhanden
  no_place: Kein Platz
  very_likely_suitable: Sehr wahrscheinlich geeignet
  likely_suitable: Wahrscheinlich geeignet
  likely_unsuitable: Wahrscheinlich ungeeignet
  very_likely_unsuitable: Sehr wahrscheinlich ungeeignet
  use_house: Ein- oder Zweifamilienhaus
  use_apartments: Mehrfamilienhaus
  use_commercial: Gewerbe
  use_retail: Handel
  use_industrial: Industrie
  use_school: Bildung
  use_hospital: Krankenhaus
  use_public: Öffentlich
  basis_own: eigene Daten
  basis_tag: OSM-Angabe
  basis_point of interest: OSM-Punkt
  basis_shape: Form
  basis_land use: Flächennutzung
  basis_height: Höhe
  basis_3d model: 3D-Modell
  basis_parts: OSM-Gebäudeteile
  basis_neighbours: Nachbarn
  basis_assumed: angenommen
  basis_estimated: geschätzt
  basis_calibrated: angepasst
  basis_census: Zensus
  demand.country: Land des Gebäudebestands
  demand.inhabitants: Einwohner
  cost_pipes: Leitungen
  cost_house_connections: Hausanschlüsse
  cost_plants: Heizzentralen
  cost_on_site_systems: Heizungen in Gebäuden
  cost_solar: Solaranlagen
  cost_insulation: Dämmung
  cost_energy: Brennstoffe und Strom
  cost_co2_price: CO₂-Preis
  cost_power_import: Strombezug
  cost_grants: Zuschüsse
  cost_power_sales: Stromverkauf
  gas price: Gaspreis
  electricity price: Strompreis
  heat pump cost: Kosten der Wärmepumpen in Gebäuden
  enclosure cost: Kosten der Einhausung von Wärmepumpen
  large heat pump cost: Kosten der Großwärmepumpen
  wood price: Holzpreis
  network.supply_temperature_c: Vorlauftemperatur des Netzes, °C
  pipe cost: Leitungskosten
  CO2 price: CO₂-Preis
  connection share: Anschlussquote
  renovation: Sanierung (ohne ihre Kosten)
  renovation rate: Sanierungsrate im Jahr (ohne ihre Kosten)
  renovation.rate: Sanierungsrate im Jahr
  network.connection_share: Anschlussquote der eingeplanten Gebäude
  network.pipe_cost_eur_per_m: Leitungen, € je Meter ohne Größenzuschlag
  on_site.air_heat_pump.cost_curve_eur: Luftwärmepumpe, € bei 1 kW auf der Kostenkurve
  on_site.air_heat_pump.cost_curve_exponent: Luftwärmepumpe, Exponent dieser Kurve
  on_site.air_heat_pump.cost_eur_per_building: Luftwärmepumpe, € je Gebäude
  on_site.air_heat_pump.cost_eur_per_kw: Luftwärmepumpe, zusätzlich € je kW
  enclosures.cost_eur: Dach oder Einhausung, € je Gebäude
  enclosures.cost_share: Dach oder Einhausung, Aufschlag auf die Wärmepumpe
  plants.large_heat_pump.cost_eur_per_kw: Großwärmepumpe (Luft), € je kW
  carriers.electricity.price_eur_per_kwh: Strom für Gebäude, € je kWh
  carriers.electricity.plant_price_eur_per_kwh: Strom für Heizzentralen, € je kWh
  carriers.gas.price_eur_per_kwh: Gas für Gebäude, € je kWh
  carriers.gas.plant_price_eur_per_kwh: Gas für Heizzentralen, € je kWh
  carriers.wood_chips.plant_price_eur_per_kwh: Hackschnitzel für Heizzentralen, € je kWh
  carriers.electricity.co2_kg_per_kwh: Strommix, kg CO₂ je kWh
  policy.co2_price_eur_per_t: CO₂-Preis, € je t
  business.price_eur_per_kwh: Wärmepreis im Netz, € je kWh netto
  business.connection_fee_eur: Anschlusskostenbeitrag, € netto
  business.discount_rate: Realer Kalkulationszins des Betreibers
  finance.interest_rate: Realzins

countries:
  Austria: Österreich
  Belgium: Belgien
  Bulgaria: Bulgarien
  Croatia: Kroatien
  Cyprus: Zypern
  Czechia: Tschechien
  Denmark: Dänemark
  Estonia: Estland
  Finland: Finnland
  France: Frankreich
  Germany: Deutschland
  Greece: Griechenland
  Hungary: Ungarn
  Ireland: Irland
  Italy: Italien
  Latvia: Lettland
  Lithuania: Litauen
  Luxembourg: Luxemburg
  Malta: Malta
  Netherlands: Niederlande
  Poland: Polen
  Portugal: Portugal
  Romania: Rumänien
  Slovakia: Slowakei
  Slovenia: Slowenien
  Spain: Spanien
  Sweden: Schweden
