# `make docs` builds site/. It is opened from disk, so it loads nothing from the network.
site_name: refpoints
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false
  palette: {primary: blue grey}
  features: [navigation.footer, navigation.indexes, content.code.copy, search.highlight]
plugins: [search, offline]
# Browsers refuse a search worker from disk. The plugin would fetch a shim for that, unless one is named here.
extra:
  polyfills: [assets/iframe-worker.js]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides: [own-stock.md, choices.md, us.md, from-msy.md, authoring.md, versions.md, cluster.md, upgrading.md]
  - Reference:
      - commands.md
      - config.md
      - Inputs:
          - Overview: inputs.md
          - inputs/models.md
          - inputs/tables.md
          - inputs/folders.md
          - inputs/vpa.md
          - inputs/measures.md
          - inputs/checks.md
      - Methods:
          - Overview: methods.md
          - methods/recruitment.md
          - methods/limits.md
          - methods/equilibrium.md
          - methods/projection.md
          - methods/eqsim.md
          - methods/other_msy.md
          - methods/intervals.md
          - methods/credibility.md
          - methods/frameworks.md
          - methods/ices.md
          - methods/defaults.md
          - methods/productivity.md
          - methods/robustness.md
          - methods/today.md
          - methods/rule_test.md
          - methods/catch_options.md
          - methods/rebuilding.md
          - methods/series.md
          - methods/production.md
          - methods/index_rules.md
      - results.md
      - report.md
      - python.md
  - Evidence: [validation.md, published.md, calibration.md, speed.md]
  - Contributing:
      - Overview: contributing.md
      - contributing/architecture.md
      - contributing/extending.md
      - contributing/populations.md
      - contributing/report.md
      - contributing/translating.md
