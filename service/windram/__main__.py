from windram.cli import main

main()
