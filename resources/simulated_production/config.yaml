# Points, status and catches from a saved production model. The fit is simulated; SOURCE.txt says how.
stocks:
  simulated_production:
    name: Simulated ray
    french:
      name: Raie simulée
      notes: ["L’ajustement est simulé et ne décrit aucun stock réel."]
    notes: ["The fit is simulated, and describes no real stock."]
    data: fit.rds                  # a SPiCT fit is named in the same way
    framework: dfo                 # under ices, the advice is the 35th percentile of the catch
    methods: [usual, rule_test, rebuilding]  # `usual` is the catch options
    catch_options:
      catches: [2000, 3000, 4000]  # tonnes
