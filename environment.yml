# From this folder: conda env create -f environment.yml && conda activate nnd && nnd lab
name: nnd
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - charset-normalizer>=3.4
  - contourpy>=1.3
  - ipykernel>=6.29
  - ipython>=8.26
  - ipywidgets>=8.1.5
  - jinja2>=3.1
  - jupyterlab>=4.4
  - lark>=1.2.2
  - markdown-it-py>=3
  - matplotlib-base>=3.10
  - mpmath>=1.3
  - nbclient>=0.10
  - nbconvert-core>=7.16.5
  - nbformat>=5.10
  - numpy>=2.0
  - pillow>=10
  - psutil>=6
  - python-dateutil>=2.8.2
  - rich>=13.9
  - sympy>=1.14
  - typer>=0.16
  - pip
  - pip:
      - .
