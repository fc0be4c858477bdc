"""Weather from files, from PVGIS or made up from monthly figures, as one kind of series."""
