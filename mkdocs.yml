site_name: poisson-series
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
exclude_docs: |
  site/*.py
  __pycache__/
hooks: [docs/site/pages.py]
watch: [README.md, notebooks, poisson, theories]

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.footer, content.code.copy, search.highlight]
extra_css: [site/style.css]
extra_javascript:
  - site/mathematics.js
  - mathjax/MathJax.js?config=TeX-AMS-MML_HTMLorMML-full

markdown_extensions:
  - toc: { permalink: true }
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.escapeall
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search:
      separator: '[\s\-.,()]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            extensions: [docs/site/docstrings.py]
            filters: ["!^_", "^__call__$"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_attribute_values: false
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            show_source: false

nav:
  - First steps:
      - Start: index.md
      - A first derivation: first-steps.md
      - The tour (notebook): notebooks/tour.md
      - Working with series: guide.md
      - The tracked order: tracked-order.md
      - Lie transforms: lie-transforms.md
      - From Piranha, TRIP or Maxima: coming-from.md
      - Glossary: glossary.md
  - Tasks:
      - Expand:
          - elliptic-motion.md
          - planetary.md
          - closed-form.md
          - fields.md
      - Solve:
          - normal-forms.md
          - Normal forms (notebook): notebooks/normal-forms.md
          - equilibria.md
          - oscillators.md
          - quadrature.md
          - A new theory (notebook): notebooks/new-theory.md
      - Check and publish:
          - orbits.md
          - analysis.md
          - latex-and-export.md
          - files.md
          - published-series.md
          - adding-a-table.md
  - Theories:
      - Cayley's tables: theories/cayley.md
      - The Moon:
          - Delaunay: theories/delaunay.md
          - Delaunay (notebook): notebooks/delaunay.md
          - Musen: theories/musen.md
          - Musen (notebook): notebooks/musen.md
          - theories/musen-survey.md
      - Artificial satellites:
          - Brouwer: theories/brouwer.md
          - Brouwer (notebook): notebooks/brouwer.md
          - Brouwer at high order: theories/brouwer-high-order.md
          - Fisher 1963: theories/fisher-1963.md
          - Fisher 1963 (notebook): notebooks/fisher-1963.md
          - Fisher, lunisolar: theories/fisher-lunisolar.md
          - Fisher, lunisolar (notebook): notebooks/fisher-lunisolar.md
          - Popović: theories/popovic.md
          - Popović (notebook): notebooks/popovic.md
      - Planets and libration points:
          - Planetary systems: theories/planets.md
          - Jupiter and Saturn (notebook): notebooks/planets.md
          - theories/libration.md
          - The libration points (notebook): notebooks/libration.md
      - Errata of the papers: tables/errata.md
  - Reference:
      - Public names: reference.md
      - command-line.md
      - limits.md
      - performance.md
      - architecture.md
      - kernels.md
      - CHANGELOG.md
      - CONTRIBUTING.md
