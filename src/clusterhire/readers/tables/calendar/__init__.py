"""Bookings, leave and holidays, from a row for each span or from a schedule of weeks or months."""
