"""The reading error: how far a careful reader's answer is from the right one, over the likely cases."""
