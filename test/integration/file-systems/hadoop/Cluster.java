import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Runs a name node and a data node on loopback, with their files in the given folder, until standard input ends. */
public class Cluster {
  public static void main(String[] arguments) throws Exception {
    Configuration configuration = new Configuration();
    // Small pages and blocks, so that the tests cross both.
    configuration.setInt("dfs.ls.limit", 10);
    configuration.setInt("dfs.blocksize", 1 << 20);
    configuration.set("dfs.datanode.hostname", "127.0.0.1");
    MiniDFSCluster cluster = new MiniDFSCluster.Builder(configuration, new File(arguments[0])).build();
    cluster.waitActive();
    cluster.getFileSystem().setPermission(new Path("/"), new FsPermission((short) 0777));
    cluster.getFileSystem().create(new Path("/rpc-ports/" + cluster.getNameNodePort())).close();
    System.out.println("port " + cluster.getNameNode().getHttpAddress().getPort());
    System.in.read();
    Runtime.getRuntime().halt(0);
  }
}
