"""The pages of a quantitative batch: its runs, each curve, and the rulings on them."""
