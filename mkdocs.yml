# `make site` builds the manual. The site asks no host for anything, and works when opened from its files.
site_name: heatplan
site_dir: build/site
copyright: MIT licence. Map data © OpenStreetMap contributors, ODbL.
exclude_docs: |
  pictures.py
  __pycache__/

theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight

plugins:
  - search:
      # A dot parts words too, so that co2_cap_t finds policy.co2_cap_t.
      separator: '[\s\-.,:=/()]+'
  - offline

extra:
  polyfills:
    - assets/iframe-worker.js

extra_css:
  - assets/manual.css

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

# In strict mode each warning is an error.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# docs/index.md lists the same pages in the same order.
nav:
  - Contents: index.md
  - Start:
      - Your first plan: first-plan.md
      - How a plan is made: data-flow.md
      - Glossary: glossary.md
  - How to:
      - Get map data: downloads.md
      - Change the settings: config.md
      - Use your own data: own-data.md
      - Give buildings, streets and sites: own-layers.md
      - Give the network that exists: existing-network.md
      - Plan with 3D buildings: 3d-buildings.md
      - Give consumption, age and heating: building-data.md
      - Use the census: census.md
      - Match addresses: addresses.md
      - Give weather and measured loads: hourly-data.md
      - Read the report: report.md
      - See how sure a plan is: outlook.md
      - Work out a network's business case: business-case.md
      - Finish the plan in Word: word-report.md
      - Compare scenarios: scenarios.md
      - Stage a plan over the years: staged-plan.md
      - See the load on the power and gas grids: other-grids.md
      - Plan a whole region: batch.md
      - Solve the network model: solve-network.md
      - Solve the raster model: solve-raster.md
      - Solve the multi-energy model: solve-multi-energy.md
      - Solve the dispatch model: solve-dispatch.md
      - Solve the loop: solve-loop.md
      - Solve the pathway model: solve-pathway.md
      - Troubleshooting: troubleshooting.md
  - Reference:
      - Commands: commands.md
      - All settings: settings.md
      - How tables are read: tables.md
      - Results: results.md
      - Python interface: python.md
      - Performance: performance.md
      - Platforms: platforms.md
      - Bibliography: bibliography.md
  - Methods:
      - From OpenStreetMap to demand: method.md
      - How good the estimates are: estimates.md
      - Each country's buildings: countries.md
      - Potentials: potentials.md
      - Heat sources: heat-sources.md
      - Plant sites: sites.md
      - Renovation and savings: renovation.md
      - The plan model: plan-model.md
      - The plan's bound: plan-bound.md
      - How good the plans are: quality.md
      - The network model: network-model.md
      - The fast path: fast-path.md
      - The raster model: raster-model.md
      - The multi-energy model: multi-energy-model.md
      - The dispatch model: dispatch-model.md
      - The loop: loop-model.md
      - The pathway model: pathway-model.md
  - Development:
      - Architecture: architecture.md
      - Data for tests and benchmarks: test-data.md
