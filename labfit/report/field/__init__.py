"""The pages and plots of a report on a field study."""
