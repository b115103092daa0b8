"""Which rows count, whom or what each is about, and how other tables refer to them."""
