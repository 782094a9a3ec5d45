version: 2
models:
  - name: totals
    description: Sales by city
    columns:
      - name: city
        description: Where the order was made
        data_tests: [unique]
