using System.Text;
using static System.Net.WebUtility;

namespace LearnedGradient.IO;

/// <summary>The report of an evaluation. It needs no other file and runs no script.</summary>
internal static class EvaluationPage
{
    private const string Columns = "repeat(auto-fill, minmax(var(--least), 1fr))";

    private const string Style = $$"""
        :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
        body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
        h1 { margin-bottom: 0; } h2 { margin: 2rem 0 0; } p { margin: .25rem 0 .75rem; opacity: .75; overflow-wrap: anywhere; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .3rem 1.5rem .3rem 0; border-bottom: 1px solid #8886; text-align: left; } .number { text-align: right; }
        .images { display: grid; grid-template-columns: {{Columns}}; gap: .75rem; --least: 15rem; }
        .small { --least: 12rem; }
        figure { margin: 0; } img { display: block; width: 100%; } .coarse { image-rendering: pixelated; }
        """;

    public static void Write(
        AtomicFile file, string title, ScoreTable table, Picture reference, List<Picture> iterates, Viewing? viewing)
    {
        viewing ??= Viewing.Of(DisplayWindow.Fit(reference.Values));
        var errors = new DisplayWindow(0, (viewing.Window.High - viewing.Window.Low) / 3);
        string referenceName = table.HasTruth ? "truth" : "FBP of all views";
        string errorRange = viewing == Viewing.SoftTissue ? $"{1000 * errors.High:F0} HU" : $"{errors.High:G2}";
        string referenceFigure = Figure(reference, viewing.Window, referenceName);
        string iterateFigures = string.Concat(iterates.Select((image, i) => Figure(image, viewing.Window, $"iterate {i + 1}")));
        string page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>LearnedGradient evaluation</title>
            <style>{Style}</style>
            <h1>LearnedGradient evaluation</h1>
            <p>Scored on {HtmlEncode(title)}. Scores are means; times are medians for one slice.</p>
            <table>{Row("th", table.Text[0])}{string.Concat(table.Text.Skip(1).Select(cells => Row("td", cells)))}</table>
            <h2>Images</h2>
            <p>One of the slices, in the window {viewing.Label}.</p>
            <div class="images">{referenceFigure}{Figures(result => result.Picture, viewing.Window)}</div>
            <h2>Errors</h2>
            <p>Absolute difference from the {referenceName}; white is {errorRange} or more.</p>
            <div class="images">{Figures(result => result.Picture.DistanceFrom(reference), errors)}</div>
            <h2>Iterates</h2>
            <p>The image after each iteration of the unrolled network. Training shapes only the last.</p>
            <div class="images small">{iterateFigures}</div>
            </html>
            """;
        file.Stream.Write(Encoding.UTF8.GetBytes(page));
        file.Commit();

        string Figures(Func<MethodScore, Picture> picture, DisplayWindow window) =>
            string.Concat(table.Scores.Select(result => Figure(picture(result), window, result.Method.Name)));

        string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(column > 0 && column < cells.Length - 1 ? " class=\"number\"" : "")}>{HtmlEncode(cell)}</{tag}>"))}</tr>\n";
    }

    // Enlarged pixels are shown as squares; a large image is left to the browser's smooth shrinking.
    private static string Figure(Picture picture, DisplayWindow window, string caption) =>
        $"""<figure><img class="{(picture.Columns < 200 ? "coarse" : "")}" alt="{caption}" """ +
        $"""src="{picture.DataUri(window)}"><figcaption>{caption}</figcaption></figure>""";
}
