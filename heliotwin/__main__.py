from heliotwin.cli.main import main

main()
