using Microsoft.AspNetCore.Http;
using MyAdChoices.Ocr;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Pictures;

/// <summary>Copies pictures as they pass the proxy, undecoded. One for which there is no room counts as not having passed.</summary>
internal sealed class PassingPictures(PictureCopies copies)
{
    public const int MaxBytesUnderWay = 24 * 1024 * 1024;
    public const int MaxBytesOfUnknownLength = 512 * 1024;

    private const int MaxBytesUnderWayPerSite = MaxBytesUnderWay / 3;

    private readonly Dictionary<string, int> _underWay = [];
    private readonly Lock _gate = new();

    public IResponseReader ReaderFor(string url, string site, int maxBytes) =>
        new Reader(this, url, site, maxBytes, copies.Expect(site, url));

    private bool TryReserve(string site, int bytes)
    {
        lock (_gate)
        {
            var ofSite = _underWay.GetValueOrDefault(site) + bytes;
            var fits = ofSite <= MaxBytesUnderWayPerSite && _underWay.Values.Sum() + bytes <= MaxBytesUnderWay;
            if (fits)
            {
                _underWay[site] = ofSite;
            }

            return fits;
        }
    }

    private void Release(string site, int bytes)
    {
        lock (_gate)
        {
            if ((_underWay[site] -= bytes) == 0)
            {
                _underWay.Remove(site);
            }
        }
    }

    private sealed class Reader(PassingPictures owner, string url, string site, int maxBytes, Action<Arrival> arrived) : IResponseReader
    {
        private long? _length;
        private int _reserved;

        public int OnHeaders(int status, IHeaderDictionary headers)
        {
            _length = headers.ContentLength;
            var wanted = (int)Math.Clamp(_length ?? MaxBytesOfUnknownLength, 1, maxBytes);
            var withoutBody = WithoutBody(status, headers) ?? (owner.TryReserve(site, wanted) ? null : new Arrival());
            if (withoutBody is not null)
            {
                arrived(withoutBody);
                return 0;
            }

            return _reserved = wanted;
        }

        public void OnBody(BodyCopy body)
        {
            owner.Release(site, _reserved);
            var isWhole = _length is null ? body.Length < _reserved : body.Length == _length;
            arrived(isWhole ? new Arrival(() => body.Decode(PictureLimits.MaxBytes + 1), Size: body.Length) : new Arrival());
        }

        /// <summary>What the headers alone settle. AVIF is not copied, since a fetch can ask for a format that is readable.</summary>
        private Arrival? WithoutBody(int status, IHeaderDictionary headers) => status switch
        {
            StatusCodes.Status304NotModified or StatusCodes.Status206PartialContent => new Arrival(),
            >= 300 and < 400 when Uri.TryCreate(url, UriKind.Absolute, out var from)
                && Uri.TryCreate(from, headers.Location.ToString(), out var to) => new Arrival(MovedTo: to.AbsoluteUri),
            not StatusCodes.Status200OK => new Arrival(Failure: PictureFailure.Unreachable),
            _ when _length > PictureLimits.MaxBytes => new Arrival(Failure: PictureFailure.TooManyBytes),
            _ when _length > maxBytes => new Arrival(),
            _ when headers.ContentType.ToString().StartsWith("image/avif", StringComparison.OrdinalIgnoreCase) => new Arrival(),
            _ => null,
        };
    }
}
