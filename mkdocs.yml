site_name: chy-symbolic
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How-to:
      - recipes.md
      - choosing.md
      - Formulas:
          - closed-forms.md
          - latex.md
          - algebra.md
          - formulas.md
          - rank.md
          - sums.md
          - theories.md
          - brackets.md
          - bracket-poles.md
          - double-copy.md
      - Numbers:
          - points.md
          - events.md
          - scattering.md
          - amplitudes.md
          - colour.md
  - Background:
      - conventions.md
      - six-point.md
      - recursive-inverse.md
      - kernel.md
      - paper.md
  - Reference:
      - commands.md
      - api.md
      - formats.md
      - limits.md
      - benchmarks.md
      - architecture.md
      - changelog.md  # From CHANGELOG.md, by docs/hooks/changelog.py.
theme:
  name: material
  font: false  # The theme's own fonts come from the network.
  features:
    - navigation.sections
    - navigation.expand
    - navigation.footer
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css:
  - manual.css
plugins:
  - search:
      # Punctuation parts words, so that klt_kernel is found in process.klt_kernel().
      separator: '[\s\-,.:;=()\[\]{}"/|]+|&[lg]t;'
  - offline
markdown_extensions:
  - toc:
      permalink: true
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
hooks:
  - docs/hooks/changelog.py
  - docs/hooks/local_search.py
  - docs/hooks/typesetting.py
exclude_docs: |
  *.py
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
