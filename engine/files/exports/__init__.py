"""Results for other programs: plans and comparisons as workbooks, CSV and GeoJSON."""
