Each household's income follows its own sources, and its cost of living its own basket. Its equivalent income is the sum
that would make it as well off at base-year prices (Belhaj Hassine, Robichaud and Decaluwé 2010):

$ Y_e = product_i (p_(i 0) / p_i)^(beta_i) (y - sum_i p_i gamma_i) + sum_i p_(i 0) gamma_i, $

where $gamma$ is its subsistence bundle and $beta$ how it spends the rest. The split into growth and redistribution is
that of Datt and Ravallion (1992), averaged over both orders. In the integrated method the households are first made to
add up to the social accounting matrix, and their demands then help to set prices (Chemingui and Thabet 2006).

No household changes its occupation, size or place. Gains from public services are not counted.
