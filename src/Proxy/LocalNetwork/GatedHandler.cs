namespace MyAdChoices.Proxy;

/// <summary>
/// Sends each request through one of two pools: one whose connections reach only the internet, and one behind the gate for the local
/// network. So a request that the gate has not seen can never travel on a local connection, whatever DNS says by then.
/// </summary>
internal sealed class GatedHandler(LocalNetworkGate gate, Upstream upstream, Func<NetworkSide, OriginClient> createPool) : HttpMessageHandler
{
    private readonly OriginClient _internet = createPool(NetworkSide.Internet);
    private readonly Lazy<OriginClient> _local = new(() => createPool(NetworkSide.Local));

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var target = Endpoint.Of(request.RequestUri!);
        var host = target.Name;
        Admission? admission = gate.HasAnswered(host) ? gate.Judge(request, host) : null;
        if (admission == Admission.Allowed)
        {
            try
            {
                return await SendLocallyAsync(request, host, cancellationToken);
            }
            catch (HttpRequestException failure) when (IsOnOtherSide(failure))
            {
                gate.Forget(host);
            }
        }

        try
        {
            var response = await _internet.SendAsync(request, cancellationToken);
            if (PublicMark.IsNeeded(request, response) && !upstream.MapsToLocalAddress(target))
            {
                PublicMark.Add(response);
            }

            return response;
        }
        catch (HttpRequestException failure) when (IsOnOtherSide(failure))
        {
            // Nothing has been sent, and the body is still unread.
            admission ??= gate.Judge(request, host);
        }

        return admission == Admission.Allowed
            ? await SendLocallyAsync(request, host, cancellationToken)
            : throw LocalNetworkGate.Refusal(host, admission.Value);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _internet.Dispose();
            if (_local.IsValueCreated)
            {
                _local.Value.Dispose();
            }
        }

        base.Dispose(disposing);
    }

    private static bool IsOnOtherSide(HttpRequestException failure) => failure.InnerException is UpstreamException { Failure: UpstreamFailure.OtherSide };

    private async Task<HttpResponseMessage> SendLocallyAsync(HttpRequestMessage request, string host, CancellationToken ct)
    {
        var response = await _local.Value.SendAsync(request, ct);
        gate.NoteAnswer(request, host);
        return response;
    }
}
