using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Wording;
using static CounterfactualDensity.Distributed.Dashboard.Fragments;

namespace CounterfactualDensity.Distributed.Dashboard;

internal static class UploadPages
{
    public static Html List(IReadOnlyList<UploadView> uploads)
    {
        var html = new Html().Add($"<div data-refresh=30><h1>Uploads</h1>");
        if (uploads.Count == 0)
            return html.Add($"<p class=empty id=none>There are no uploads.</p></div>");
        html.Add(
            $"<p class=note id=about>The patient data in the store: files that were uploaded, "
                + $"and the copies that runs took of a data location.</p><ul class=rows id=uploads>"
        );
        foreach (var upload in uploads)
            WriteUpload(html, upload);
        return html.Add($"</ul></div>");
    }

    private static void WriteUpload(Html html, UploadView upload)
    {
        var name = upload.Source ?? "Unnamed data";
        html.Add($"<li id='upload-{upload.Team}-{upload.Hash}'><p class=name><b>{name}</b></p>");
        html.Add($"<p class=when>{Time(upload.Received)}{Maker(upload.Owner, upload.Team)}</p>");
        html.Add($"<p class=outcome>{Labels.Sentence(upload.Size())}, used by {upload.Use()}.");
        if (upload.Runs is [var latest, ..])
            html.Add($" <a href='#/runs/{latest}'>Latest run</a>");
        if (upload.IsBeingDeleted)
            html.Add($" <b>{UploadView.UnfinishedDeletion}</b>");
        html.Add($"<small><code>{upload.Hash}</code></small></p><p class=links>");
        if (upload.LiveRuns == 0)
        {
            var runs = upload.Runs.Count > 0 ? $", with the results of {upload.Use()}" : "";
            var question = $"Delete {name} and all that was computed from it{runs}? This cannot be undone.";
            html.Add($"{Change("Delete", "DELETE", $"uploads/{upload.Hash}?team={upload.Team}", question)}");
        }

        html.Add($"</p></li>");
    }
}
