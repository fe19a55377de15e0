"""Lives from ages at failure and survival: `data.LifeData` in, `analysis.analyse_life` or `weibull.fit_weibull` out."""
