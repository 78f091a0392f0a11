namespace MyAdChoices.Ads;

/// <summary>What a request is for, as filter lists tell requests apart.</summary>
public enum RequestType
{
    Other,
    Document,
    Subdocument,
    Script,
    Stylesheet,
    Image,
    Font,
    Media,
    Plugin,
    XmlHttpRequest,
    Ping,
    WebSocket,
}

public static class RequestTypes
{
    /// <summary>Browsers send Sec-Fetch-Dest only over HTTPS; without it, Accept is the best hint.</summary>
    public static RequestType FromFetchDest(string? secFetchDest, string? accept) => secFetchDest switch
    {
        "document" => RequestType.Document,
        "iframe" or "frame" or "fencedframe" => RequestType.Subdocument,
        "script" or "worker" or "sharedworker" or "serviceworker" or "audioworklet" or "paintworklet" => RequestType.Script,
        "style" => RequestType.Stylesheet,
        "image" => RequestType.Image,
        "font" => RequestType.Font,
        "audio" or "video" or "track" => RequestType.Media,
        "object" or "embed" => RequestType.Plugin,
        "empty" or "json" => RequestType.XmlHttpRequest,
        "report" => RequestType.Ping,
        "websocket" => RequestType.WebSocket,
        null or "" => FromAccept(accept),
        _ => RequestType.Other,
    };

    /// <summary>Reads the names used by filter lists, browser extensions and developer tools. Null for any other.</summary>
    public static RequestType? FromName(ReadOnlySpan<char> name) => name switch
    {
        "document" or "doc" or "main_frame" => RequestType.Document,
        "subdocument" or "frame" or "sub_frame" => RequestType.Subdocument,
        "script" => RequestType.Script,
        "stylesheet" or "css" => RequestType.Stylesheet,
        "image" or "imageset" => RequestType.Image,
        "font" => RequestType.Font,
        "media" => RequestType.Media,
        "object" or "object-subrequest" => RequestType.Plugin,
        "xmlhttprequest" or "xhr" or "fetch" => RequestType.XmlHttpRequest,
        "ping" or "beacon" => RequestType.Ping,
        "websocket" => RequestType.WebSocket,
        "other" or "csp_report" or "manifest" => RequestType.Other,
        _ => null,
    };

    private static RequestType FromAccept(ReadOnlySpan<char> accept) =>
        accept.StartsWith("text/html") ? RequestType.Document
        : accept.StartsWith("text/css") ? RequestType.Stylesheet
        : accept.StartsWith("image/") ? RequestType.Image
        : accept.StartsWith("video/") || accept.StartsWith("audio/") ? RequestType.Media
        : accept.StartsWith("application/json") ? RequestType.XmlHttpRequest
        : RequestType.Other;
}
