firesteel:
  target: test
  outputs:
    test:
      type: postgres
      host: 127.0.0.1
      port: "{{ env_var('FIRESTEEL_PORT') | as_number }}"
      user: tester
      password: ""
      dbname: firesteel
      schema: analytics
      threads: 2
