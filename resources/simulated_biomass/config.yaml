# Reference points from a biomass and catches alone. The data are simulated; SOURCE.txt says how.
stocks:
  simulated_biomass:
    name: Simulated crab
    french:
      name: Crabe simulé
      notes:
        - Les données sont simulées et ne décrivent aucun stock réel.
    notes:
      - The data are simulated, and describe no real stock.
    data: biomass.csv
    status_years: 3          # the zone is that of the mean of 2022-2024
    proxies:
      Bmsy: mean 1990-2000   # a productive period; Blim and Busr are 0.4 and 0.8 of it
      Fmsy: mean 1990-2000   # catch over biomass in those years
