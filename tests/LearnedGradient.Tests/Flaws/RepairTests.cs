using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Flaws of the data, which are repaired as a scan is read.</summary>
public class RepairTests : FlawTest
{
    [Theory]
    [InlineData(120, 96, false)]
    [InlineData(150, 80, true)]
    [InlineData(40, 128, false)]
    public void Clean_data_and_real_fine_detail_are_left_exactly_as_they_are(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan);
        double cell = 2.0 / cells;
        (double, double, double, double)[][] details =
        [
            [],
            [(0.4, 0.5, 0.6 * cell, 60), (-0.7, 0.1, 0.35 * cell, 100)], // wires
            [(0, 0, 0.7 * cell, 50)], // a wire on the axis
            [(0, 0, 0.85, 12), (0, 0, 0.85 - cell, -12)], // a thin tube about it
            [.. Enumerable.Range(-cells / 2, cells).Select(i => (0.1, i * cell / 2, 0.5 * cell, 2.5))], // a plate, once edge on
        ];
        foreach (DiscScan scanned in details.Select(detail => discs with { Discs = [.. discs.Discs, .. detail], Noise = 0 }))
        {
            // Each cell averages four rays, so that no wire slips between them.
            DiscScan fine = scanned with
            {
                Cells = 4 * cells,
                Center = 4 * discs.Center + 1.5,
                SourceToAxis = 4 * discs.SourceToAxis,
            };
            Tensor clean = Data(fine).view(views, cells, 4).mean([2]);
            foreach (double noise in new[] { 0, 0.004, 0.05 })
            {
                Tensor data = clean + noise * Check.Normal(0, views, cells);
                Scan scan = Open(data, Known(discs) with { Center = discs.Center });
                Assert.True(
                    scan.Read(0)[0].equal(data).all().item<bool>(),
                    $"{scanned.Discs[^1]}, {noise}: {string.Join(' ', scan.Repairs)}");
                Assert.Empty(scan.Warnings);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Zingers_hot_pixels_and_values_that_are_not_finite_are_repaired_and_counted(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan);
        Tensor readings = 20000 * exp(-Data(discs));
        (int, int)[] zingers =
            [(0, cells / 2), (7, 1), (views / 2, cells / 3), (views / 2, cells / 3 + 1), (views - 1, cells - 9)];
        foreach ((int view, int cell) in zingers)
            readings[view, cell] = 65535;
        (readings[3, 40], readings[11, 50]) = (float.NaN, float.PositiveInfinity);
        ScanOptions options = Known(discs) with { Stripes = StripeTreatment.Keep };

        Scan scan = Open(readings, options);
        Assert.InRange((scan.Read(0)[0] - Data(discs)).abs().max().item<float>(), 0, 0.15);
        Assert.Matches("^2 readings .* 5 values in zingers", string.Join(' ', scan.Repairs.Select(repair => repair.Text)));
        Assert.Contains(
            "view 3, column 40",
            Assert.Throws<InvalidInputException>(() => Open(readings, options with { Ignore = Flaws.Outliers })).Message);

        Tensor integrals = Data(discs);
        integrals.select(1, cells / 4).fill_(-1);
        (integrals[20, 60], integrals[30, cells - 30]) = (integrals[20, 60] + 2, integrals[30, cells - 30] - 0.5);
        Assert.InRange((Open(integrals, options).Read(0)[0] - Data(discs)).abs().max().item<float>(), 0, 0.15);

        integrals.narrow(0, 0, 2 * views / 3).fill_(float.NaN);
        Assert.Contains("too many", Assert.Throws<InvalidInputException>(() => Open(integrals, options)).Message);
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void Lost_views_are_dropped_and_named_and_mislead_no_guess(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan);
        Tensor readings = 20000 * exp(-Data(discs));
        readings[0].fill_(0);
        readings[10].copy_(3 + Check.Normal(0, cells));
        readings[11].fill_(float.NaN);
        readings[views - 1].fill_(20000);
        ArrayFile.Write(Folder["flat.npy"], full(2, cells, 20000f));

        foreach (string flat in new[] { Folder["flat.npy"], null })
        {
            Scan scan = Open(readings, Known(discs) with { FlatPath = flat });
            Assert.Contains($"0, 10 to 11 and {views - 1}", scan.Findings.Single(finding => finding.Topic == "Dropped").Text);
            Assert.Equal(
                discs.Degrees.Where((_, view) => view is not (0 or 10 or 11) && view < views - 1),
                scan.Acquisition.Geometry.Angles,
                (a, b) => Math.Abs(a - b) < 1e-9);
            Assert.Equal(discs.Center, scan.Acquisition.Geometry.Detector.Center, 0.25);
        }
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void What_the_air_reads_is_taken_out_of_each_view(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan);
        Tensor drift = linspace(0.1, 0.4, views).view(-1, 1) + 0.03 * Check.Normal(0, views, 1);
        Scan scan = Open(Data(discs) + drift, Known(discs));
        Assert.InRange((scan.Read(0)[0] - Data(discs)).abs().max().item<float>(), 0, 0.005);
        Assert.Equal(discs.Center, scan.Acquisition.Geometry.Detector.Center, 0.25);
        Check.Close(Data(discs) + drift, Open(Data(discs) + drift, Known(discs) with { Ignore = Flaws.Drift }).Read(0)[0], 0);
    }

    [Fact]
    public void Counts_are_repaired_too_and_otherwise_stay_whole()
    {
        DiscScan discs = Discs(120, 96, fan: false) with { Noise = 0 };
        Tensor counts = Noise.Poisson(3000 * exp(-Data(discs)), new Random(0)), spoilt = counts.clone();
        spoilt[50, 50] = 60000;
        Tensor read = Open(spoilt, new() { Photons = 3000 }).Read(0)[0];
        Assert.Equal(1, (read != counts).sum().item<long>());
        Assert.InRange((read - counts).abs().max().item<float>(), 0, 200);
    }

    [Fact]
    public void Slips_of_geometry_are_warned_of()
    {
        foreach (double distance in new[] { 130, 500 })
        {
            Tensor fan = Data(new DiscScan(240, 128, 360) { SourceToAxis = distance, Noise = 0.002 });
            Assert.Contains(Open(fan, new()).Warnings, text => text.Contains("those of a fan"));
        }

        Assert.Empty(Open(Data(new DiscScan(240, 128, 360) { Noise = 0.002 }), new()).Warnings);

        DiscScan discs = Discs(120, 96, fan: false);
        File.WriteAllLines(Folder["angles.txt"], discs.Degrees.Select(angle => $"{angle}"));
        var radians = new ScanOptions { AnglesPath = Folder["angles.txt"], AngleUnit = AngleUnit.Radians };
        Assert.Contains(Open(Data(discs), radians).Warnings, text => text.Contains("28 turns"));
        Tensor shaken = stack(Data(discs).unbind().Select((view, index) => view.roll(index * 37 % 41 - 20)));
        Assert.Contains(Open(shaken, new()).Warnings, text => text.Contains("do not show the rotation center"));
    }

    [ReferenceFact]
    public void An_included_end_is_seen_in_raw_and_noisy_data()
    {
        // Both scans have a count of views that speaks for an included end, and the tooth's is not.
        foreach ((string name, int slice) in new[] { ("pin", 67), ("pin", 100), ("tooth", 0) })
        {
            using var known = Scan.Open(
                ReferenceData.PathOf($"measured/{name}.h5"), new() { Slices = slice..(slice + 1), Ignore = Flaws.All });
            Angles angles = known.Acquisition.Geometry.Angles;
            Angles guessed = Open(exp(-known.Read(0)[0]), new()).Acquisition.Geometry.Angles;
            Assert.Equal(angles[^1] - angles[0], guessed[^1], 1e-3);
        }
    }
}
