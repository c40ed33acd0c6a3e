The model is that of Belhaj Hassine, Robichaud and Decaluwé (2010), calibrated so that it reproduces the social
accounting matrix. Producers minimise cost along a tree of CES functions, and divide their sales between home and
each partner along a CET. Buyers choose between home goods and each partner's along a CES. Each year, prices adjust
until all markets clear, except where a wage rests on its floor. The year's investment then adds to next year's
capital, mostly where its return is highest.

Where the trade link is on, a sector's TFP follows the change since the base year in

$ Phi = alpha_1 H^(alpha_H) + alpha_2 H^(alpha_H) ("trade" / "output")^(alpha_"op") (1 - A / A^F), $

where human capital $H$ moves with the government's share of GDP, and $A \/ A^F$ is TFP over the frontier's. In the
growth form that change adds to TFP's growth rate, and compounds. In the level form it adds to TFP's level.

The results compare two paths of the same model. They leave out the costs of adjusting, money and expectations.
