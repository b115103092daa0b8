"""The methods. Other packages use them through `api`. Only the modules at this level deal in names."""
