"""What views are made of: state and URL, controls, plots, slower layers and exports. It knows no HTTP."""
