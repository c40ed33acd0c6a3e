Where the trade link is on, a sector's TFP follows the change since the base year in

$ Phi = alpha_1 H^(alpha_H) + alpha_2 H^(alpha_H) ("trade" / "output")^(alpha_"op") (1 - A / A^F), $

where human capital $H$ moves with the government's share of GDP, and $A \/ A^F$ is TFP over the frontier's. In the
growth form that change adds to TFP's growth rate, and compounds. In the level form it adds to TFP's level.
