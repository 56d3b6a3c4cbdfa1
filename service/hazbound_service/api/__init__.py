"""Each module here holds one group of routes, as a flask-smorest blueprint named `blueprint`."""
