namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>Debian's intercepting proxies, with logs and caches off, verifying the origin as the product does.</summary>
internal static class Peers
{
    public static async Task<Server> StartSquidAsync(TemporaryFolder folder, Origins origins)
    {
        var port = Server.FreePort();
        await File.WriteAllTextAsync(folder.File("hosts"), $"127.0.0.1 {string.Join(' ', Origins.Hosts)}\n");
        await File.WriteAllTextAsync(folder.File("squid.conf"), $"""
            http_port 127.0.0.1:{port} ssl-bump generate-host-certificates=on tls-cert={origins.RootFile} tls-key={origins.RootKeyFile}
            sslcrtd_program /usr/lib/squid/security_file_certgen
            sslcrtd_children 1
            acl first at_step SslBump1
            ssl_bump peek first
            ssl_bump bump all
            tls_outgoing_options cafile={origins.RootFile}
            hosts_file {folder.File("hosts")}
            dns_nameservers 127.0.0.1
            visible_hostname localhost
            http_access allow all
            cache deny all
            cache_mem 0
            access_log none
            cache_log /dev/null
            pid_filename none
            pinger_enable off
            max_filedescriptors 1024

            """);
        return await Server.StartAsync("Squid", port, "squid", "-N", "-d1", "-n", $"benchmark{port}", "-f", folder.File("squid.conf"));
    }

    public static async Task<Server> StartMitmproxyAsync(TemporaryFolder folder, Origins origins)
    {
        var port = Server.FreePort();
        await File.WriteAllTextAsync(folder.File("loopback.py"), """
            import socket
            resolve = socket.getaddrinfo
            socket.getaddrinfo = lambda host, *rest, **named: resolve("127.0.0.1", *rest, **named)

            """);
        return await Server.StartAsync(
            "mitmproxy", port, "mitmdump", "-q", "--listen-host", "127.0.0.1", "-p", $"{port}", "-s", folder.File("loopback.py"),
            "--set", $"confdir={folder.File("mitmproxy")}", "--set", $"ssl_verify_upstream_trusted_ca={origins.RootFile}");
    }
}
