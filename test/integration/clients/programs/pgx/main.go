package main
import _ "github.com/jackc/pgx/v5"
func main(){}
