import java.sql.*;
import java.util.*;

/** Prints what pgjdbc sees. drivers.test.ts gives the arguments. */
public class Jdbc {
  public static void main(String[] args) throws SQLException {
    Map<String, String> env = System.getenv();
    String url = "jdbc:postgresql://%s:%s/%s".formatted(env.get("PGHOST"), env.get("PGPORT"), env.get("PGDATABASE"));
    try (Connection connection = DriverManager.getConnection(url, env.get("PGUSER"), env.get("PGPASSWORD"))) {
      browse(connection.getMetaData());
      echo(connection, Integer.parseInt(args[0]), args[1], args[3].replaceAll("\\$\\d+", "?"));
      page(connection);
    }
  }

  static void browse(DatabaseMetaData meta) throws SQLException {
    System.out.println(meta.getDatabaseMajorVersion() + " " + meta.getMaxColumnNameLength());
    System.out.println(meta.getDefaultTransactionIsolation() + " " + meta.getSQLKeywords().contains("ilike"));
    print(meta.getSchemas());
    for (String schema : List.of("public", "sales")) {
      print(meta.getTables(null, schema, "%", new String[] {"TABLE", "VIEW"}));
      print(meta.getColumns(null, schema, "%", "%"));
      print(meta.getUDTs(null, schema, "%", new int[] {Types.DISTINCT}));
      print(meta.getProcedures(null, schema, "%"));
    }
    print(meta.getPrimaryKeys(null, "sales", "Orders"));
    print(meta.getImportedKeys(null, "sales", "Orders"));
    print(meta.getIndexInfo(null, "sales", "Orders", false, true));
    print(meta.getBestRowIdentifier(null, "sales", "Orders", DatabaseMetaData.bestRowSession, true));
    print(meta.getColumnPrivileges(null, "sales", "Orders", "id"));
    print(meta.getTablePrivileges(null, "sales", "Orders"));
    // The last column of these two holds an OID.
    print(meta.getFunctions(null, "public", "%"), 5);
    print(meta.getFunctionColumns(null, "public", "with_tax", "%"), 16);
    try (ResultSet types = meta.getTypeInfo()) {
      while (types.next()) {
        if (types.getString("TYPE_NAME").equals("numeric")) System.out.println(row(types, 18));
      }
    }
  }

  static void echo(Connection connection, int runs, String sampleQuery, String echoQuery) throws SQLException {
    try (ResultSet sample = connection.createStatement().executeQuery(sampleQuery);
        PreparedStatement echo = connection.prepareStatement(echoQuery)) {
      sample.next();
      ResultSetMetaData columns = sample.getMetaData();
      for (int index = 1; index <= columns.getColumnCount(); index++) {
        echo.setObject(index, sample.getObject(index));
        System.out.println(columns.getColumnTypeName(index) + " " + columns.getPrecision(index));
        System.out.println(columns.getTableName(index) + " " + columns.isNullable(index));
      }
      for (int run = 0; run < runs; run++) print(echo.executeQuery());
    }
  }

  /** With a fetch size and no autocommit, the driver reads a portal in parts. */
  static void page(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    connection.setReadOnly(true);
    connection.setSchema("sales");
    try (Statement statement = connection.createStatement()) {
      statement.setFetchSize(40);
      print(statement.executeQuery("SELECT * FROM \"Orders\" ORDER BY id"));
    }
    System.out.println(connection.getSchema() + " " + connection.isValid(10));
    connection.commit();
  }

  static void print(ResultSet rows) throws SQLException {
    print(rows, rows.getMetaData().getColumnCount());
  }

  static void print(ResultSet rows, int columns) throws SQLException {
    try (rows) {
      while (rows.next()) System.out.println(row(rows, columns));
    }
  }

  static String row(ResultSet rows, int columns) throws SQLException {
    Object[] values = new Object[columns];
    for (int index = 0; index < columns; index++) values[index] = rows.getObject(index + 1);
    return Arrays.deepToString(values);
  }
}
