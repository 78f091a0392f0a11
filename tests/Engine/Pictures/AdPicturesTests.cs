using System.IO.Compression;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Tests.Pictures;

public sealed class AdPicturesTests
{
    private const string News = "news.test";

    private static readonly byte[] Banner = Sample.Named("banner.png");
    private static readonly PictureReading Read = new(Sample.Words);

    private PictureWeb _web;

    [OneTimeSetUp]
    public async Task StartAsync() => _web = await PictureWeb.StartAsync();

    [SetUp]
    public void ForgetFetches() => _web.Fetches.Clear();

    [OneTimeTearDown]
    public async Task StopAsync() => await _web.DisposeAsync();

    [Test]
    public async Task A_picture_that_passed_is_not_fetched_even_if_it_was_redirected_and_compressed()
    {
        var stored = _web.Serve("made", async context =>
        {
            context.Response.Headers.ContentEncoding = "gzip";
            await using var packer = new GZipStream(context.Response.Body, CompressionLevel.Fastest);
            await packer.WriteAsync(Banner);
        });
        var named = _web.Serve("impression", RedirectTo(stored + "?signature=1"));
        await _web.LoadAsync(named, News);

        Assert.That(await ReadAsync(News, named), Is.EqualTo(Read));
        Assert.That(_web.Fetches, Is.Empty);
    }

    [Test]
    public async Task A_picture_from_the_browsers_cache_is_fetched_once_and_bare()
    {
        var url = _web.Serve("banner.png", Banner);

        var readings = await Task.WhenAll(ReadAsync(News, url + "?user=7"), ReadAsync(News, url + "?user=7"));

        Assert.That(readings, Is.All.EqualTo(Read));
        Assert.That(_web.Fetches.Single().Target, Is.EqualTo(new Uri(url).AbsolutePath));
        Assert.That(_web.Fetches.Single().Headers, Is.EquivalentTo(new[] { "Host", "Accept", "User-Agent" }));
    }

    [Test]
    public async Task A_copy_that_is_gone_by_its_turn_is_fetched()
    {
        var urls = Enumerable.Range(0, 6).Select(_ => _web.Serve("banner.png", Sample.Fresh())).ToList();
        await Task.WhenAll(urls.Select(url => _web.LoadAsync(url, "busy.test")));
        var readings = urls.ConvertAll(url => ReadAsync("busy.test", url));

        await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => _web.LoadAsync(_web.Serve("photo.png", new byte[500_000]), "busy.test")));

        Assert.That(await Task.WhenAll(readings), Is.All.EqualTo(Read));
    }

    [Test]
    public async Task Whether_a_picture_is_fetched_says_nothing_of_other_sites()
    {
        var (seen, unseen) = (_web.Serve("banner.png", Banner), _web.Serve("banner.png", Banner));
        await _web.LoadAsync(seen, "clinic.test");
        await ReadAsync("clinic.test", seen);

        await Task.WhenAll(ReadAsync("spy.test", seen), ReadAsync("spy.test", unseen));

        Assert.That(_web.Fetches, Has.Count.EqualTo(2));
    }

    [Test]
    public async Task Neither_a_pixel_nor_a_click_url_is_fetched_also_behind_a_redirect()
    {
        var (pixel, click) = (_web.Serve("pixel.gif", Banner), _web.Serve("click/banner.png", Banner));
        var detour = _web.Serve("banner.png", RedirectTo(click));

        var readings = await Task.WhenAll(ReadAsync(News, pixel), ReadAsync(News, click), ReadAsync(News, detour));

        Assert.That(readings.Select(reading => reading.Failure), Is.All.EqualTo(PictureFailure.NotFetched));
        Assert.That(_web.Fetches.Select(fetch => fetch.Target), Is.EqualTo(new[] { new Uri(detour).AbsolutePath }));
    }

    [Test]
    public async Task A_loopback_address_is_not_reached()
    {
        var url = _web.Serve("banner.png", Banner).Replace("cdn.test", $"127.0.0.1:{_web.OriginPort}");

        Assert.That((await ReadAsync(News, url)).Failure, Is.EqualTo(PictureFailure.Unreachable));
        Assert.That(_web.Fetches, Is.Empty);
    }

    [Test]
    public async Task An_endless_picture_is_cut_off_and_the_ads_other_picture_is_read()
    {
        var endless = _web.Serve("banner.gif", async context =>
        {
            while (!context.RequestAborted.IsCancellationRequested)
            {
                await context.Response.Body.WriteAsync(new byte[65536]);
            }
        });
        var inline = "data:image/png;base64," + Convert.ToBase64String(Banner);

        Assert.That((await ReadAsync(News, endless)).Failure, Is.EqualTo(PictureFailure.TooManyBytes));
        Assert.That(await ReadAsync(News, endless, "data:nonsense", inline), Is.EqualTo(Read));
    }

    [Test]
    public async Task A_site_that_names_too_many_pictures_uses_up_only_its_own_fetches()
    {
        var flood = await Task.WhenAll(Enumerable.Range(0, 3 * PictureFetcher.Burst).Select(_ => ReadAsync("flood.test", _web.Serve("a.png", []))));

        Assert.That(flood.Select(reading => reading.Failure), Has.Some.EqualTo(PictureFailure.TooManyAsked));
        Assert.That(await ReadAsync(News, _web.Serve("banner.png", Banner)), Is.EqualTo(Read));
    }

    [Test]
    public async Task A_site_that_loads_many_pictures_pushes_out_only_its_own_copies()
    {
        var (kept, large) = (_web.Serve("banner.png", Banner), _web.Serve("large.png", new byte[AdPictures.MaxBytesFromOtherHosts]));
        await _web.LoadAsync(kept, News);
        for (var copy = 0; copy <= PictureCopies.MaxKeptBytes / AdPictures.MaxBytesFromOtherHosts; copy++)
        {
            await _web.LoadAsync($"{large}?copy={copy}", "gallery.test");
        }

        await Task.WhenAll(ReadAsync(News, kept), ReadAsync("gallery.test", large + "?copy=0"));

        Assert.That(_web.Fetches.Select(fetch => fetch.Target), Is.EqualTo(new[] { new Uri(large).AbsolutePath }));
    }

    [Test]
    public async Task A_forgotten_sites_copies_go()
    {
        var url = _web.Serve("banner.png", Banner);
        await _web.LoadAsync(url, News);

        _web.Pictures.Forget(News);

        Assert.That(await ReadAsync(News, url), Is.EqualTo(Read));
        Assert.That(_web.Fetches, Has.Count.EqualTo(1));
    }

    private static RequestDelegate RedirectTo(string url) => context =>
    {
        context.Response.Redirect(url);
        return Task.CompletedTask;
    };

    private Task<PictureReading> ReadAsync(string site, params string[] urls) => _web.Pictures.Read(urls, new PictureAsker(site, site, "Browser/1")).Reading;
}
