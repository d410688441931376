using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>HDF5 as netCDF, CIL and beamlines with long logs write it.</summary>
public sealed class OtherProgramsTests
{
    [Fact]
    public void What_follows_tens_of_thousands_of_links_is_found()
    {
        using StoredScan scan = ScanFile.Open(Foreign("logged.h5"));
        Assert.True(scan is { Metadata: { AnglesDegrees.Length: 5, DetectorSpacing: 2 }, Warnings: [] });
    }

    [Fact]
    public void What_lies_too_deep_is_reported()
    {
        using StoredScan scan = ScanFile.Open(Foreign("deep.h5"));
        IsRamp(scan.Sinograms, 3, 5, 7);
        Assert.Contains("over 32 levels deep", Assert.Single(scan.Warnings));
        Assert.Contains("over 32 levels deep", Refusal(Foreign("deep.h5"), "far"));
    }

    [Fact]
    public void Packed_values_and_angles_are_unpacked_and_the_fill_value_is_a_gap()
    {
        using StoredScan scan = ScanFile.Open(Foreign("packed.nc"));
        float[] values = new float[35];
        scan.Sinograms.ReadUnchecked(0, values);
        Assert.Equal([.. Volumes.Ramp(scan.Sinograms.Shape, 0)[..^1], float.NaN], values);
        Assert.Equal([0, 3.25, -3.25, 60, -60], scan.Metadata.AnglesDegrees);
    }

    [Fact]
    public void An_unlimited_virtual_data_set_shrinks_to_its_source()
    {
        using StoredScan scan = ScanFile.Open(Foreign("shrunk.h5"), "virtual");
        IsRamp(scan.Sinograms, 3, 5, 7);
    }

    /// <summary>A panel that is read from the right or the top shows the object mirrored in x or z.</summary>
    [Theory]
    [InlineData("bottom-left", 3, 1.5)]
    [InlineData("top-right", -3, -1.5)]
    [InlineData("bottom-right", -3, 1.5)]
    public void CILs_geometry_puts_a_point_where_its_shadow_is(string corner, double x, double z)
    {
        const double Y = -2;
        using StoredScan scan = ScanFile.Open(Foreign($"cil-{corner}.nxs"));
        ScanMetadata stated = scan.Metadata;
        Assert.True(stated is { IsCone: true, SourceToAxis: 40, AngleUnitIsStated: true });
        float[][] rows = [.. Enumerable.Range(0, 14).Select(row => Slice(scan.Sinograms, row))];
        Assert.InRange(rows.Max(row => row.Max()), 0.8, 1);
        foreach ((int view, double degrees) in stated.AnglesDegrees.Index())
        {
            // The projection as docs/cone-beam.md gives it.
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
            (double sinRoll, double cosRoll) = Math.SinCos(double.DegreesToRadians(stated.RollDegrees.Value));
            double scale = stated.SourceToDetector.Value / (40 - x * sin + Y * cos);
            double u = scale * (x * cos + Y * sin), v = scale * z;
            var shadow = (
                from row in Enumerable.Range(0, 14)
                from column in Enumerable.Range(0, 24)
                select (row, column, value: (double)rows[row][24 * view + column])).ToArray();
            double mass = shadow.Sum(pixel => pixel.value);
            Assert.Equal(
                stated.Center.Value + (u * cosRoll + v * sinRoll) / 1.25, shadow.Sum(at => at.value * at.column) / mass, 0.02);
            Assert.Equal(
                stated.CenterRow.Value + (v * cosRoll - u * sinRoll) / 1.5, shadow.Sum(at => at.value * at.row) / mass, 0.02);
        }
    }

    [ReferenceFact]
    public void Outside_files_give_what_h5py_shows()
    {
        using StoredScan links = Real("files/many-links.nx"), unlimited = Real("files/unlimited.h5");
        using StoredScan rock = Real("measured/rock.nxs");
        Assert.Equal((-147.5, 0.002), (links.Metadata.AnglesDegrees[^1], Math.Round(links.Metadata.DetectorSpacing.Value, 6)));
        Assert.Equal(60, unlimited.Sinograms.Shape.Rows);
        Assert.True(rock.Metadata is { IsCone: true, DetectorSpacing: 0.25, AnglesDegrees.Length: 120 });
        Assert.Equal(4307.692 + 12260.355, rock.Metadata.SourceToDetector.Value, 0.01);

        static StoredScan Real(string name) => ScanFile.Open(ReferenceData.PathOf(name));
    }
}
