site_name: chy-symbolic
nav:
  - Home: index.md
  - tutorial.md
  - recipes.md
  - conventions.md
  - Formulas:
      - choosing.md
      - closed-forms.md
      - algebra.md
      - sums.md
      - theories.md
      - brackets.md
      - bracket-poles.md
      - formulas.md
      - six-point.md
      - recursive-inverse.md
      - rank.md
      - double-copy.md
      - kernel.md
  - Numbers:
      - points.md
      - events.md
      - scattering.md
      - amplitudes.md
      - colour.md
  - Reference:
      - commands.md
      - api.md
      - formats.md
      - latex.md
      - limits.md
      - paper.md
      - benchmarks.md
      - architecture.md
theme:
  name: mkdocs
  highlightjs: false
extra_css:
  - manual.css
markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
hooks:
  - docs/typesetting.py
exclude_docs: |
  *.py
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn
