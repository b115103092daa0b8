"""The methods of Patel and Kargar (2017): Expert-Pick, Project-Pick and Random."""
