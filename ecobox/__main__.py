from ecobox.cli.main import main

main()
