using System.Collections.Concurrent;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LearnedGradient.Cli.Tests;

/// <summary>Uses reports in Chromium. Each test also fails on an error in the console, or on any further request.</summary>
public class ReportBrowserTests : CliTest
{
    private const string Chromium = "/usr/bin/chromium";

    [BrowserFact]
    public async Task The_slider_zoom_pan_and_window_each_change_the_pixels_and_reset_restores_them()
    {
        SaveStack("scan.npy");
        Lgd("reconstruct scan.npy --report r.html");
        await Visit(async page =>
        {
            Assert.Equal(15, await page.Locator(".frame canvas").CountAsync());
            foreach (ILocator each in await page.Locator(".frame canvas").AllAsync())
                Assert.InRange((await Reds(each)).Distinct().Count(), 20, 256);

            ILocator panel = page.Locator(".panel").First, canvas = panel.Locator(".frame canvas");
            List<byte[]> seen = [await Reds(canvas)];
            await Changes(() => Drag(page, panel.GetByLabel("Divider"), from: 0.5f, by: -120));
            await Changes(() => panel.GetByLabel("Zoom in").ClickAsync());
            await Changes(() => canvas.DblClickAsync(new() { Position = new() { X = 700, Y = 100 } }));
            await Changes(() => Drag(page, canvas, from: 0.7f, by: 60));
            await Changes(() => panel.GetByLabel("Highest value shown").FillAsync("0.01"));
            await Changes(() => panel.GetByLabel("Low end").FillAsync("0"));
            await panel.GetByText("Reset").ClickAsync();
            Assert.Equal(seen[1], await Reds(canvas));

            async Task Changes(Func<Task> act)
            {
                await act();
                seen.Add(await Reds(canvas));
                Assert.False(seen[^1].SequenceEqual(seen[^2]), $"Step {seen.Count - 1} changed nothing.");
            }
        });
    }

    [BrowserFact]
    public async Task A_narrow_window_shows_real_values_without_bands()
    {
        // A ramp over a hundredth of the range, of which 8 bits would keep three levels.
        float[] values = [.. Enumerable.Range(0, 256 * 256).Select(i => 500 + i % 256 * 10f / 255)];
        (values[0], values[1], values[2]) = (0, 1000, float.NaN);
        var panel = new Panel("", new Figure("Ramp", new Picture(values, 256, 256))) { Window = new(0, 1000) };
        using (var file = new AtomicFile(PathOf("r.html")))
            ScanReportPage.Write(file, new ScanReport("", new Verdict(Trust.Good, "", ""), [], [], [new Section("", "", panel)]));

        await Visit(async page =>
        {
            ILocator canvas = page.Locator(".frame canvas");
            await page.GetByLabel("Lowest value shown").FillAsync("500");
            await page.GetByLabel("Highest value shown").FillAsync("510");
            Assert.InRange((await Reds(canvas)).Distinct().Count(), 250, 256);
            await canvas.HoverAsync();
            await Expect(page.Locator(".readout")).ToContainTextAsync(": 505");
        });
    }

    [BrowserFact]
    public async Task A_name_that_looks_like_markup_stays_text_and_fits_a_phone()
    {
        // A tab parts the tag's name from its attribute, since arguments are split at spaces.
        const string Name = "<img\tsrc=x>\"'&amp;<script>{0}.npy";
        SaveStack(Name);
        Lgd($"reconstruct {Name} --method fbp -o </title></script><b>.npy --report r.html");
        await Visit(async page =>
        {
            Assert.Equal(Name, await page.Locator("h1").TextContentAsync());
            await Expect(page.Locator("dl")).ToContainTextAsync("</title></script><b>.npy");
            Assert.Equal(1, await page.Locator("script, img, b").CountAsync());
            await page.SetViewportSizeAsync(360, 700);
            Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        });
    }

    /// <summary>The red of each pixel, once the frame that is due has been drawn.</summary>
    private static async Task<byte[]> Reds(ILocator canvas) => Convert.FromBase64String(await canvas.EvaluateAsync<string>("""
        async canvas => {
            await new Promise(requestAnimationFrame);
            const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            return btoa(Array.from(data.filter((_, i) => i % 4 === 0), red => String.fromCharCode(red)).join(""));
        }
        """));

    private static async Task Drag(IPage page, ILocator target, float from, float by)
    {
        await target.ScrollIntoViewIfNeededAsync();
        LocatorBoundingBoxResult box = await target.BoundingBoxAsync();
        (float x, float y) = (box.X + from * box.Width, box.Y + box.Height / 2);
        await page.Mouse.MoveAsync(x, y);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(x + by, y, new() { Steps = 3 });
        await page.Mouse.UpAsync();
    }

    private void SaveStack(string name)
    {
        float[] values = new DiscScan(Views: 40, Cells: 64) { Noise = 0.02 }.LineIntegrals();
        using ISliceWriter writer = Npy.Create(PathOf(name), new StackShape(5, 40, 64, IsStack: true));
        for (int slice = 0; slice < 5; slice++)
            writer.Write([.. values.Select(value => value * (1 + slice / 10f))]);
        writer.Commit();
    }

    private async Task Visit(Func<IPage, Task> use)
    {
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Chromium });
        IPage page = await browser.NewPageAsync();
        (ConcurrentQueue<string> errors, ConcurrentQueue<string> requests) = (new(), new());
        page.PageError += (_, error) => errors.Enqueue(error);
        page.Request += (_, request) => requests.Enqueue(request.Url);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
                errors.Enqueue(message.Text);
        };

        string address = new Uri(PathOf("r.html")).AbsoluteUri;
        await page.GotoAsync(address);
        await page.Locator("main[aria-busy=false]").WaitForAsync();
        await use(page);
        Assert.Empty(errors);
        Assert.Equal([address], requests);
    }

    private sealed class BrowserFactAttribute : FactAttribute
    {
        public BrowserFactAttribute() => Skip = File.Exists(Chromium) ? null : $"Needs {Chromium}.";
    }
}
