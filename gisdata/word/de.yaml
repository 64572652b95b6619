# What the Word report says beyond gisdata/report/de.yaml. en.yaml has the same keys.
page:
  # In place of the page's sentences.
  savings_rule: "In der folgenden Karte hat eine Rasterzelle ein erhöhtes Potenzial, wenn die meisten ihrer Gebäude zu den {share} gehören, die je Quadratmeter am meisten sparen könnten."

  subtitle: "Entwurf für das Zieljahr {year}"
  to_complete: ZU ERGÄNZEN
  contents: Inhalt
  table: Tabelle
  figure: Abbildung

  chapter_summary: Zusammenfassung für den Rat
  chapter_participation: Verfahren und Beteiligung
  participation_text: Dieser Plan folgt den Schritten des deutschen Wärmeplanungsgesetzes (WPG). Nach diesem Gesetz hat er keine rechtliche Außenwirkung und begründet keine einklagbaren Rechte oder Pflichten (§ 23 Abs. 4).

  chapter_suitability: Eignungsprüfung
  suitability_text: Die Eignungsprüfung sucht Teilgebiete, die sich mit hoher Wahrscheinlichkeit nicht für ein Wärmenetz oder ein Wasserstoffnetz eignen. Die Berechnung zu diesem Plan nimmt kein Teilgebiet vorab aus. Wasserstoff untersucht sie nicht.
  suitability_share: "Selbst wenn Netze {change} weniger kosteten, würden {share} der Wärme in den Gebäuden selbst erzeugt."

  chapter_inventory: Bestandsanalyse
  demand_today: Gebäude und Wärmebedarf
  demand_today_text: "Die {number} beheizten Gebäude des Gebiets brauchen heute {heat} im Jahr für Raumwärme und Warmwasser."
  demand_measured: "Davon sind {share} gemessen."
  demand_estimated: Das ist eine Schätzung.
  table_use: Heutiger Wärmebedarf nach Nutzung
  table_age_class: Heutiger Wärmebedarf nach Baualtersklasse
  table_present_heating: Heutiger Wärmebedarf nach Heizungsart
  age_class: Baujahr
  present_heating: Heizungsart
  densities: Wo die Wärme gebraucht wird
  densities_text: Je mehr Wärme je Hektar und je Meter Straße gebraucht wird, desto eher lohnt sich ein Netz.
  figure_heat_density: Heutige Wärmedichte nach Baublock
  figure_line_density: Heutige Wärmeliniendichte nach Straßenabschnitt
  figure_uses: Überwiegender Gebäudetyp
  figure_ages: Überwiegende Baualtersklasse, soweit bekannt
  legend_heat_density: MWh je Hektar und Jahr
  legend_uses: Nutzung
  legend_ages: Baujahr
  infrastructure: Netze, Anlagen und Großverbraucher

  chapter_potentials: Potenzialanalyse
  renewables: Erneuerbare Energien
  renewables_text: Das theoretische Potenzial ist alles, was die Fläche empfängt oder birgt. Das technische ist, was Anlagen daraus gewinnen können, und das nutzbare, was nach Abzug von Schutzgebieten und anderen Nutzungen bleibt. Die Potenziale lassen sich nicht addieren, denn Solarthermie und Photovoltaik brauchen dieselben Dächer, Sonden und Kollektoren dieselben Flächen. Geologie, Verschattung und Windgeschwindigkeit sind nicht bekannt.
  table_potentials: Erneuerbare Energie im Jahr
  potential: Potenzial
  theoretical: Theoretisch
  technical: Technisch
  reduced: Nutzbar
  figure_boreholes: Nutzbare Erdwärme aus Sonden
  figure_sources: Wärmequellen und Ausschlussgebiete
  figure_solar_heat: Nutzbare Solarwärme auf Dächern
  figure_outdoor: Platz für das Außengerät einer Luftwärmepumpe
  figure_savings: Einsparpotenzial durch Sanierung
  legend_potential: MWh je Hektar und Jahr
  legend_heat_sources: Wärmequellen
  legend_excluded: Schutz- oder Ausschlussgebiet

  chapter_scenario: Zielszenario
  scenario_text: "Das Zielszenario ist die Versorgung des ganzen Gebiets im Jahr {year} mit den geringsten Vollkosten, innerhalb der gesetzten Grenzen."
  figure_costs: Vollkosten der Wärme
  figure_emissions: CO₂ je MWh Wärme
  table_milestones: Netze, erneuerbare Wärme und Investitionen in den Stützjahren
  table_indicators: Endenergie und Anschlüsse in den Stützjahren
  final_energy: Endenergie
  from_networks: Aus Wärmenetzen
  natural_gas: Erdgas
  table_grids: Stromspitze und Gas nach Jahren
  figure_added_power: "Zusätzliche Stromspitze je Baublock im Jahr {year}"
  figure_gas_sold: "Verbleibender Gasabsatz im Jahr {year}"
  legend_added_power: Zusätzliche Spitze, kW
  legend_gas_sold: MWh je Hektar und Jahr

  chapter_areas: Einteilung in Wärmeversorgungsgebiete
  areas_text: Die hier vorgeschlagene Einteilung beruht auf einem Kostenvergleich. Wo kein Netz geplant ist, werden die Gebäude dezentral beheizt. Die Einteilung verpflichtet niemanden, eine bestimmte Versorgungsart zu nutzen oder bereitzustellen (§ 18 Abs. 2 WPG).
  figure_areas: "Voraussichtliche Versorgungsgebiete {year} und wie sicher sie sind"
  legend_areas: Gebiete
  legend_review: Prüfgebiet
  figure_tipping: Kipppunkte
  table_outlook: Leitungen, Gebäude und Wärme nach Einschätzung
  figure_statuses: Vorhandene und neue Leitungen
  no_review_areas: Die Berechnung schlägt kein Prüfgebiet vor.
  division: Festlegung durch die Gemeinde

  chapter_supply: Wärmeversorgungsarten im Zieljahr
  figure_plan: "Beheizung der Gebäude im Jahr {year}"
  table_shares: Erneuerbare Wärme und Biomasse je Netz
  grades: Eignungsstufen
  figure_grades: Eignung für ein Wärmenetz über alle Szenarien

  chapter_strategy: Umsetzungsstrategie
  measures: Maßnahmen
  table_measure: Maßnahme 1
  measure_title: Maßnahme
  measure_steps: Erforderliche Schritte
  measure_date: Abzuschließen bis
  measure_cost: Kosten der Planung und Umsetzung
  measure_payer: Kostenträger
  measure_effect: Erwarteter Beitrag zum Zielszenario
  adoption: Beschluss, Überwachung und Fortschreibung

  chapter_sheets: Steckbriefe
  chapter_data: Annahmen, Datengüte und Quellen
  credits: Quellen
  the_act: Wärmeplanungsgesetz (WPG), BGBl. 2023 I Nr. 394, in der geltenden Fassung
  calculated_with: "Berechnet mit heatplan {version}"

  public_text: "Diese Fassung ist zur Veröffentlichung bestimmt. Jede Zahl darin steht für mindestens {number} Adressen. Kleinere Netze und Gebiete fehlen, daher ergeben die Tabellen nicht immer die Summe der Gemeinde."
  public_tipping: "Der Kostenvorteil der Netze gegenüber eigenen Heizungen entfällt, wenn …"
  public_includes: Die Summen enthalten kleinere Netze, die zu wenige Adressen haben, um sie einzeln zu zeigen.
  public_pooled: Baublöcke, deren Wert auf wenige Adressen schließen ließe, teilen sich ihre Summe im Verhältnis ihres Wärmebedarfs.
  public_source: "Wichtigster Erzeuger: {technology}."
  figure_zones: "Wärmeversorgungsgebiete im Jahr {year} und Prüfgebiete"
  figure_gas_today: Heutiger Gasabsatz
  legend_zones: Versorgung

names:
  on_site: Dezentrale Versorgung
  unknown: Nicht bekannt
  joined: Übrige, zum Datenschutz zusammengefasst
  before_1979: Vor 1979
  1979_to_1994: 1979 bis 1994
  1995_to_2009: 1995 bis 2009
  since_2010: Seit 2010
  potential_solar_heat: Solarthermie auf Dächern
  potential_pv: Photovoltaik auf Dächern
  potential_boreholes: Erdwärme aus Sonden
  potential_collectors: Erdwärme aus Kollektoren
  potential_forest: Holz
  potential_farmland: Stroh
  potential_wind: Windstrom
  heating_gas: Gas
  heating_oil: Heizöl
  heating_biomass: Holz
  heating_coal: Kohle
  heating_district_heating: Wärmenetz
  heating_electric: Stromdirektheizung
  heating_none: Keine
  heating_heat_pump: Wärmepumpe

# Each marked place: the sections that ask for it, and what belongs there.
places:
  publisher: [§ 23 Abs. 1 WPG, "Nennen Sie die planungsverantwortliche Stelle, die von ihr Beauftragten und den Zeitpunkt der Fertigstellung."]
  how_to: ["", "Gelbe Stellen wie diese markieren, was nur die Gemeinde schreiben kann. Die Suche nach den Wörtern in eckigen Klammern findet alle. Löschen Sie jede, sobald sie erledigt ist."]
  resolution: [§ 13 Abs. 5 WPG, "Formulieren Sie den Beschlussvorschlag für den Rat und nennen Sie die ersten Maßnahmen."]
  decision: [§ 13 Abs. 1 und 2 WPG, "Geben Sie an, wann die Wärmeplanung beschlossen und wie die Öffentlichkeit darüber informiert wurde. Nennen Sie, wann Eignungsprüfung, Bestandsanalyse und Potenzialanalyse im Internet veröffentlicht wurden."]
  participants: [§ 7 WPG, "Beschreiben Sie, wie Öffentlichkeit, Behörden und Träger öffentlicher Belange beteiligt und wie die heutigen und absehbaren Betreiber von Energie- und Wärmenetzen frühzeitig und fortlaufend einbezogen wurden. Nennen Sie weitere Beteiligte, etwa Abwärmeproduzenten, Großverbraucher, Wohnungswirtschaft und Nachbargemeinden."]
  consultation: [§ 13 Abs. 4 WPG, "Geben Sie an, wann der Entwurf eingesehen werden konnte (einen Monat, mindestens 30 Tage). Fassen Sie die Stellungnahmen und den Umgang mit ihnen zusammen."]
  unsuitable: [§ 14 WPG, "Benennen, begründen und kartieren Sie die Teilgebiete, die sich mit hoher Wahrscheinlichkeit nicht für ein Wärme- oder Wasserstoffnetz eignen, und geben Sie an, wo verkürzt geplant wurde. Anhaltspunkte geben die Karten der Wärmeliniendichte und der Versorgungsgebiete."]
  final_energy: ["§ 15, Anlage 2 I.1 WPG", "Ergänzen Sie den heutigen Endenergieverbrauch und die Emissionen nach Energieträgern und Sektoren, den Anteil erneuerbarer Energien und Abwärme, die leitungsgebundene Wärme und die Zahl der Wärmeerzeuger nach Art. Die Daten haben Netzbetreiber und Bezirksschornsteinfeger."]
  blocks: ["Anlage 2 I.2 Nr. 3, 4 und 6 WPG", "Ergänzen Sie Karten der Energieträger und der Wärmeerzeuger je Baublock, und das Baualter, soweit es hier fehlt."]
  infrastructure: [Anlage 2 I.2 Nr. 8 bis 11 WPG, "Kartieren und beschreiben Sie die bestehenden, geplanten und genehmigten Wärme-, Gas- und Abwassernetze, die Erzeugungsanlagen der Wärmenetze, Wärme- und Gasspeicher sowie Anlagen für Wasserstoff oder synthetische Gase über 1 MW."]
  large_consumers: [Anlage 2 I.2 Nr. 7 WPG, "Kartieren Sie die Großverbraucher von Wärme oder Gas. Das letzte Kapitel nennt die nach der Schätzung größten."]
  potentials: ["§ 16 Abs. 1, Anlage 2 II WPG", "Ergänzen Sie die Potenziale der Tiefengeothermie und der zentralen Wärmespeicherung sowie die von Betrieben gemeldete Abwärme. Gleichen Sie die Ausschlussgebiete, etwa Wasserschutzgebiete, mit den amtlichen Karten ab."]
  process_heat: [§ 16 Abs. 2 WPG, "Schätzen Sie ab, was sich in industriellen und gewerblichen Prozessen einsparen ließe, und wo."]
  indicators: [Anlage 2 III WPG, "Ergänzen Sie die Endenergie nach Sektoren und Energieträgern sowie Netzwärme und Gas nach Energieträgern. Sie stehen in der Arbeitsmappe des Transformationspfads, in den Blättern final_energy und network_heat."]
  no_pathway: ["§ 17, Anlage 2 III WPG", "Das Gesetz verlangt Endenergie, Emissionen und Anschlüsse für 2030, 2035, 2040 und 2045. Der Transformationspfad liefert sie. Führen Sie dies aus und erzeugen Sie den Bericht neu:"]
  outdated_pathway: ["§ 17, Anlage 2 III WPG", "Der Transformationspfad mit den Zahlen für 2030, 2035, 2040 und 2045 gehört zu einem früheren Plan und fehlt deshalb. Führen Sie dies aus und erzeugen Sie den Bericht neu:"]
  no_scenarios: [§ 17 Abs. 2 WPG, "Das Gesetz verlangt, mehrere Szenarien zu betrachten. Führen Sie dazu dies aus und erzeugen Sie den Bericht neu:"]
  outdated_scenarios: [§ 17 Abs. 2 WPG, "Die Szenarien gehören zu einem früheren Plan und fehlen deshalb. Führen Sie dies aus und erzeugen Sie den Bericht neu:"]
  reasons: [§ 17 Abs. 2 WPG, "Begründen Sie, warum dieses Szenario das maßgebliche Zielszenario ist."]
  division: [§ 18 Abs. 1 und 4 WPG, "Legen Sie die Einteilung fest. Wägen Sie neben den Kosten die Realisierungsrisiken, die Versorgungssicherheit und die Emissionen bis zum Zieljahr ab, und berücksichtigen Sie Vorschläge der Netzbetreiber."]
  areas_by_year: ["§ 18 Abs. 3, Anlage 2 IV WPG", "Zeigen und beschreiben Sie die Gebiete für 2030, 2035 und 2040. Der Transformationspfad zeichnet sie in map_zones.png."]
  other_areas: ["§ 18 Abs. 5, Anlage 2 IV WPG", "Weisen Sie etwaige Wasserstoffnetzgebiete und Gebiete mit Anschluss- und Benutzungszwang aus. Legen Sie die Teilgebiete mit erhöhtem Einsparpotenzial fest; eine Karte dazu steht in der Potenzialanalyse."]
  grades: [§ 19 Abs. 2 WPG, "Legen Sie für jedes Teilgebiet die Eignungsstufe für ein Wärmenetz fest, von sehr wahrscheinlich geeignet bis sehr wahrscheinlich ungeeignet. Ergänzen Sie die Stufen für dezentrale Versorgung und Wasserstoff."]
  no_grades: [§ 19 Abs. 2 WPG, "Bestimmen Sie für jedes Teilgebiet die Eignung für Wärmenetz, dezentrale Versorgung und Wasserstoff, in vier Stufen von sehr wahrscheinlich geeignet bis sehr wahrscheinlich ungeeignet. Die Stufen für ein Wärmenetz liefert:"]
  strategy: ["§ 20, Anlage 2 VI WPG", "Beschreiben Sie die Strategie mit den Maßnahmen, die die Gemeinde selbst umsetzt oder mit Dritten vereinbart. Kopieren Sie die folgende Tabelle für jede Maßnahme."]
  large_town: [§ 21 WPG, "Nur bei mehr als 45.000 Einwohnern: Bewerten Sie den Grundsatz „Energieeffizienz an erster Stelle“, die Rolle von Energiegemeinschaften, die Finanzierung der Maßnahmen und des Umstiegs der Verbraucher sowie Synergien mit Nachbarplänen. Lassen Sie den Plan von der nach Landesrecht zuständigen Stelle bewerten."]
  adoption: [§ 23 Abs. 3 und § 24 WPG, "Geben Sie an, welches Gremium den Plan wann beschlossen hat, wo er im Internet steht und wem er angezeigt wurde, falls das Landesrecht dies verlangt."]
  monitoring: [§ 25 WPG, "Geben Sie an, wer die Umsetzung überwacht und wann der Plan überprüft wird. Das ist spätestens alle fünf Jahre fällig."]
  own_sources: ["", "Ergänzen Sie die Daten und Studien, die die Gemeinde selbst verwendet hat."]
  confidential: [§ 12 WPG, "Dieser Entwurf zeigt einzelne Gebäude, und seine Karten können Verbrauchswerte verraten. Entfernen Sie vor der Veröffentlichung personenbezogene Daten, Geschäftsgeheimnisse und Angaben zu kritischer Infrastruktur oder Verteidigung. Karten ohne kleine Adressgruppen liefert:"]
