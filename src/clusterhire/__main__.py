from clusterhire.cli.app import main

main()
