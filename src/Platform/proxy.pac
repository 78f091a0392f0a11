// Written for the oldest engine that may run it, Windows' JScript. It looks no name up, which would slow every request.
function FindProxyForURL(url, host) {
  return isLocal(host.toLowerCase().replace(/^\[|\]$|\.$/g, "")) ? "DIRECT" : "PROXY 127.0.0.1:PROXY_PORT; DIRECT";
}

function isLocal(host) {
  if (host.indexOf(":") >= 0) {
    // Loopback, unique local and link-local IPv6 addresses.
    return /^(::1?$|f[cd][0-9a-f]{2}:|fe[89ab][0-9a-f]:)/.test(host);
  }

  if (/^\d+\.\d+\.\d+\.\d+$/.test(host)) {
    // Loopback, private, link-local and carrier-grade (100.64.0.0/10, also used by VPNs) IPv4 addresses.
    return /^(0|10|127|169\.254|192\.168|172\.(1[6-9]|2\d|3[01])|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\./.test(host);
  }

  return host.indexOf(".") < 0 || /\.(localhost|local|lan|internal|home\.arpa)$/.test(host);
}
