name: sage_quadrant
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - sage
  - pip
  - pip:
      - -e .[test]
