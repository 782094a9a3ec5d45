// Prints what pgx sees. drivers.test.ts gives the arguments.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strconv"

	"github.com/jackc/pgx/v5"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func valuesOf(rows pgx.Rows, err error) [][]any {
	return must(pgx.CollectRows(must(rows, err), func(row pgx.CollectableRow) ([]any, error) { return row.Values() }))
}

func main() {
	ctx := context.Background()
	runs, sample, listing, echo := must(strconv.Atoi(os.Args[1])), os.Args[2], os.Args[3], os.Args[4]
	connection := must(pgx.Connect(ctx, ""))
	defer connection.Close(ctx)
	must(0, connection.Ping(ctx))

	fmt.Println(valuesOf(connection.Query(ctx, listing, []string{"public", "sales"})))
	values := valuesOf(connection.Query(ctx, sample))[0]
	for run := 0; run < runs; run++ {
		fmt.Println(valuesOf(connection.Query(ctx, echo, values...)))
	}

	batch := &pgx.Batch{}
	for id := 1; id <= 3; id++ {
		batch.Queue(`SELECT * FROM sales."Orders" WHERE id = $1`, id)
	}
	results := connection.SendBatch(ctx, batch)
	for range batch.QueuedQueries {
		fmt.Println(valuesOf(results.Query()))
	}
	must(0, results.Close())

	must(connection.Exec(ctx, "CREATE TEMP TABLE copied (id integer, words text)"))
	rows := pgx.CopyFromRows([][]any{{1, "one"}, {2, nil}})
	fmt.Println(must(connection.CopyFrom(ctx, pgx.Identifier{"copied"}, []string{"id", "words"}, rows)))
	fmt.Println(valuesOf(connection.Query(ctx, "SELECT * FROM copied ORDER BY id")))
}
