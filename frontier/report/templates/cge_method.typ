The model is that of Belhaj Hassine, Robichaud and Decaluwé (2010), calibrated so that it reproduces the social
accounting matrix. Producers minimise cost along a tree of CES functions, and divide their sales between home and
each partner along a CET. Buyers choose between home goods and each partner's along a CES. Each year, prices adjust
until all markets clear, except where a wage rests on its floor. The year's investment then adds to next year's
capital, mostly where its return is highest.

The results compare two paths of the same model. They leave out the costs of adjusting, money and expectations.
