from strilka.cli import main

main()
