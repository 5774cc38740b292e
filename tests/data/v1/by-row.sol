Route #1: 1 3 6
Route #2: 4 2 5
Cost 22.658967850744915
Objective minmax
