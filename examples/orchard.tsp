NAME : orchard
COMMENT : A shed and eight trees; small enough for every method
TYPE : TSP
DIMENSION : 9
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 40 30
2 12 48
3 25 61
4 58 66
5 77 52
6 81 19
7 55 4
8 22 9
9 5 24
EOF
