Where firms have market power, each pays a fixed cost and sets its price at marginal cost times $psi slash (psi - 1)$,
where $psi$ is the elasticity of demand that it perceives. That rises as its share of the market falls. Buyers value
variety, as in Dixit and Stiglitz. The number of firms starts at one over the Herfindahl index, and fixed costs are
whatever leaves no profit in the base year. The Bertrand and Cournot forms are Chatti's, and the two with exports at
marginal cost are Harrison, Rutherford and Tarr's.
