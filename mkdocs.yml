site_name: chy-symbolic
nav:
  - index.md
  - tutorial.md
  - conventions.md
  - recursive-inverse.md
  - paper.md
  - closed-forms.md
  - six-point.md
  - rank.md
  - scattering.md
  - amplitudes.md
  - points.md
  - formats.md
  - commands.md
  - api.md
  - limits.md
  - benchmarks.md
  - architecture.md
exclude_docs: |
  generate.py
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn
