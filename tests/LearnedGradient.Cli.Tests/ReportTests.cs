using System.Net;
using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

/// <summary>What a report says, and where it may be written. <see cref="ReportBrowserTests"/> looks at its pictures.</summary>
public class ReportTests : CliTest
{
    private static readonly DiscScan Discs = new(Views: 90, Cells: 64) { Noise = 0.01 };

    private string Page => WebUtility.HtmlDecode(File.ReadAllText(PathOf("r.html")));

    [Fact]
    public void A_clean_scan_is_trusted_and_the_report_does_not_change_its_image()
    {
        Save(Discs);
        Lgd("reconstruct scan.npy -o plain.npy");
        Lgd("reconstruct scan.npy -o image.npy --report r.html");
        Assert.Equal(Values("plain.npy"), Values("image.npy"));
        Assert.Contains("class=\"verdict\" data-trust=\"Good\"", Page);
        Assert.DoesNotContain("Three planes", Page);
    }

    [Fact]
    public void A_bad_fit_comes_first_with_its_remedy_as_a_flag()
    {
        Save(Discs);
        Lgd("reconstruct scan.npy --center 36 --report r.html");
        Assert.Matches("(?s)Do not trust this image yet.*<li>No image explains.*What was understood", Page);
        Assert.DoesNotContain("ScanOptions", Page);
    }

    [Fact]
    public void Trial_centres_count_the_cells_of_the_file_when_they_are_binned()
    {
        Save(Discs);
        Lgd("reconstruct scan.npy --method fbp --center 31.25 --bin 2 --report r.html");
        Assert.Equal(
            ["21.25", "27.25", "29.25", "31.25", "33.25", "35.25", "41.25"],
            Regex.Matches(Page, ">--center ([0-9.]+)<").Select(match => match.Groups[1].Value));
    }

    [Theory]
    [InlineData("fbp", "crop")]
    [InlineData("tv", "crop")]
    [InlineData("learned", "crop")]
    [InlineData("fbp", "truncated")]
    [InlineData("learned", "truncated")]
    [InlineData("tv", "counts")]
    public void The_residual_is_small_whenever_the_image_is_right(string method, string kind)
    {
        DiscScan scan = kind == "truncated" ? Discs with { Discs = [(0, 0, 1.3, 0.4), (0.3, 0.1, 0.2, 1)] } : Discs;
        float[] values = kind == "counts" ? scan.Intensities(10000) : scan.LineIntegrals();
        Save("scan.npy", scan.Views, scan.Cells, i => values[i]);
        string flags = kind switch
        {
            "crop" => "--size 16",
            "counts" => "--kind counts --photons 10000 --attenuation 0.02",
            _ => "--kind line-integrals",
        };
        Lgd($"reconstruct scan.npy --method {method} --arc 180 {flags} --report r.html");
        Assert.Matches(@"The residual is [0-7](\.\d)?% of their size", Page);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Too_few_views_are_never_trusted(int views)
    {
        Save(Discs with { Views = views });
        Lgd("reconstruct scan.npy --arc 180 --report r.html");
        Assert.Matches("class=\"verdict\" data-trust=\"(Doubtful|Bad)\"", Page);
        Assert.Equal(views > 1, Page.Contains("Odd minus even"));
    }

    [Theory]
    [InlineData("--report scan.npy", "also an input")]
    [InlineData("-o image.npy --report image.npy", "Two outputs")]
    [InlineData("--align --save-shifts r.html --report r.html", "Two outputs")]
    [InlineData("-o slices/ --report slices/r.html", "inside the output")]
    [InlineData("--report notes.txt", "ends in .html")]
    [InlineData("--report scan.npy/r.html", "cannot be created")]
    public void A_report_that_cannot_be_written_is_refused_before_the_work(string flags, string reason)
    {
        Save(Discs);
        Outcome outcome = Run($"reconstruct scan.npy {flags}");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(reason, outcome.Errors);
        Assert.Equal(["scan.npy", "small.json"], Entries());
    }

    [Theory]
    [InlineData("Method", "r.html scan.npy small.json")]
    [InlineData("Wrote", "image.npy r.html scan.npy small.json")]
    public void A_cancelled_run_leaves_the_old_report_and_keeps_a_finished_image(string topic, string left)
    {
        Save(Discs);
        File.WriteAllText(PathOf("r.html"), "old");
        using var stop = new CancellationTokenSource();
        var context = new JobContext
        {
            Cancellation = stop.Token,
            OnFinding = finding =>
            {
                if (finding.Topic == topic)
                    stop.Cancel();
            },
        };
        var job = new ReconstructionJob { Method = new FbpMethod(), ReportPath = PathOf("r.html") };
        Assert.ThrowsAny<OperationCanceledException>(() => job.Run(PathOf("scan.npy"), null, PathOf("image.npy"), context));
        Assert.Equal(left.Split(' '), Entries());
        Assert.Equal("old", Page);
    }

    [Fact]
    public void A_library_user_gets_the_page_with_a_tensor_too_and_reads_of_options()
    {
        Save(Discs);
        using var scan = Scan.Open(PathOf("scan.npy"));
        new ReconstructionJob { Method = new FbpMethod(), ReportPath = PathOf("r.html") }.ToTensor(scan).Dispose();
        Assert.Contains("ScanOptions.Center = 31.5", Page);
    }

    [Fact]
    public void The_cuts_of_a_tall_stack_are_averaged_and_say_what_a_resumed_run_lacks()
    {
        Save(Discs);
        using var scan = Scan.Open(PathOf("scan.npy"));
        using var scope = TorchSharp.torch.NewDisposeScope();
        var cuts = new StackCuts(1500, new ImageGrid(3, 2), sliceDistance: 1);
        for (int slice = 100; slice < 1500; slice++)
            cuts.Add(slice, [.. Enumerable.Range(0, 6).Select(pixel => 10f * slice + pixel)]);

        Section section = cuts.Show(new SliceStudy(scan, new FbpMethod(), written: null, new JobContext()), window: null);
        Picture[] pictures = [.. section.Panels[0].Figures.Select(figure => figure.Picture)];
        Assert.Contains("lack the first 100 slices", section.Note);
        Assert.Equal(750, pictures[1].Rows);
        Assert.Equal([float.NaN, float.NaN, 1007, 1008], pictures[1].Values[98..102]);
        Assert.Equal([1006, 1008, 1010], pictures[2].Values[150..153]);
    }

    [Fact]
    public void A_large_picture_is_averaged_to_its_very_edges()
    {
        Figure figure = new Figure("", new Picture([.. Enumerable.Range(0, 9).Select(i => (float)i)], 3, 3)).Within(2);
        Assert.Equal([2, 3.5f, 6.5f, 8], figure.Picture.Values);
        Assert.Equal((2, 2), figure.Bin);
    }

    private void Save(DiscScan scan)
    {
        float[] values = scan.LineIntegrals();
        Save("scan.npy", scan.Views, scan.Cells, i => values[i]);
    }

    private string[] Entries() => [.. Directory.GetFileSystemEntries(PathOf("")).Select(Path.GetFileName).Order()];
}
