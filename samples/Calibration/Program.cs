// Finds a scan's rotation centre and the errors of its angles, by updating image and geometry in turn.
// Run: dotnet run -c Release --project samples/Calibration
using LearnedGradient;
using TorchSharp;
using static TorchSharp.torch;

set_num_threads(1);
using var scope = NewDisposeScope();
var believed = new FanBeam(Angles.Even(120, 0, 3), new Detector(96, 2), 200, 400, new ImageGrid(64, 64));
var scanner = new AdjustableRayTransform(believed);

// The real scanner has its axis 1.5 cells aside, and a gear that makes the angles wobble by 2 degrees.
Tensor trueCenter = tensor(49f), trueTurns = 2 * sin(arange(120, ScalarType.Float32) * (7 * Math.Tau / 120));
Tensor measured = Noise.Gaussian(
    scanner.Apply(Phantoms.SheppLogan(believed.Image), trueCenter, turnsDegrees: trueTurns), 0.005, new Random(0));

var center = nn.Parameter(tensor((float)believed.Detector.Center));
var turns = nn.Parameter(zeros(120));
using var optimizer = optim.Adam([center, turns], lr: 0.1);
for (int round = 0; round < 60; round++)
{
    using var step = NewDisposeScope();
    var angles = Angles.FromDegrees(believed.Angles.Zip(turns.data<float>(), (angle, turn) => angle + turn));
    var geometry = new FanBeam(angles, new Detector(96, 2, center.item<float>()), 200, 400, believed.Image);

    // FBP's streaks would explain part of the error, and draw the angles astray.
    Tensor image = new TvReconstructor(new Acquisition(geometry), new TvOptions { Iterations = 120 }).Reconstruct(measured);

    optimizer.zero_grad();
    (scanner.Apply(image, center, turnsDegrees: turns) - measured).square().sum().backward();
    optimizer.step();
}

float centerError = (center - trueCenter).abs().item<float>(), angleError = (turns - trueTurns).std().item<float>();
Console.WriteLine(
    $"The center was 1.50 pixels off and is {centerError:F2}; the angles were 1.42 degrees off and are {angleError:F2}");
return centerError < 0.1 && angleError < 0.5 ? 0 : 1;
