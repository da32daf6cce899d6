# For conda and Binder. A test keeps it in step with pyproject.toml.
name: hawkeslab
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder reads only a pin: given >=, it starts its own default
  - numpy>=1.26
  - scipy>=1.11.1
  - numba>=0.59
  - matplotlib>=3.8
  - pandas>=2.2
  - ipywidgets>=7.8.5
  - ipykernel>=6.17
  - jupytext>=1.16
  - joblib>=1.5
  - tqdm>=4.66
  - requests>=2.33
  - platformdirs>=3.0
  - lazy-loader>=0.4
  - chardet>=7.4.3
  - nbclient>=0.10
  - psutil>=5.9
  - jupyterlab>=4.0
  - nbconvert>=7.16.5
  # For the tests
  - pytest>=8.0
  - nbval>=0.11
  - pytest-xdist>=3.8
  - hypothesis>=6.100
  - openpyxl>=3.1
  - pyarrow>=15
  - pip
  - pip:
      - ziamath>=0.13
      - playwright>=1.40
      - voila>=0.5.13
      - -e .
