"""Where things are drawn: projections, the points' positions, and the map behind them."""
