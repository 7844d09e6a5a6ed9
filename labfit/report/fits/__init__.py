"""The pages and plots of a report on fits."""
