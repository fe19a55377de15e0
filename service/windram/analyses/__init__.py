"""Request in, result out: loads stored records where asked, and calls a method."""
