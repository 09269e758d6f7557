using CounterfactualDensity.Distributed.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>What an upload's headers say of its body.</summary>
internal static class UploadBody
{
    /// <summary>Whether it is a tar file of parts. A form is refused, or its framing would pass for data.</summary>
    public static bool IsArchive(HttpRequest request)
    {
        var type = MediaTypeHeaderValue.TryParse(request.ContentType, out var parsed) ? parsed : null;
        if (type?.Type.Equals("multipart", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new BadHttpRequestException(
                "Send the file itself as the body, not a multipart form. "
                    + "With curl, use --data-binary @FILE, not --form.",
                StatusCodes.Status415UnsupportedMediaType
            );
        }

        return type?.MediaType.Equals(PartsArchive.MediaType, StringComparison.OrdinalIgnoreCase) == true;
    }
}
