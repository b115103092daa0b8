"""No default stands in silence beside a column or a table that could have filled it, whatever that is called."""

UNREAD = "unread-"  # how the code of each of these warnings begins
