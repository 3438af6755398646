using Downrun.Grains.Tests.Support;
using PuppeteerSharp;

namespace Downrun.Silo.Tests.Support;

/// <summary>A browser's tab on a silo's page, used as a person would.</summary>
internal sealed class Tab(IBrowser browser, IPage page, string root) : IAsyncDisposable
{
    public IPage Page => page;

    /// <summary>Errors of the script, and whatever broke the page's own policy.</summary>
    public List<string> Complaints { get; } = [];

    public static async Task<Tab> OpenAsync(string root)
    {
        IBrowser browser = await Chromium.StartAsync();
        var tab = new Tab(browser, (await browser.PagesAsync())[0], root);
        tab.Page.DefaultTimeout = tab.Page.DefaultNavigationTimeout = (int)Waiting.Limit.TotalMilliseconds;
        tab.Page.PageError += (_, error) => tab.Complaints.Add(error.Message);
        tab.Page.Console += (_, logged) => tab.Complaints.AddRange(
            logged.Message.Text.Contains("responded with a status", StringComparison.Ordinal) ? [] : [logged.Message.Text]);
        return tab;
    }

    public Task GoAsync(string path) => page.GoToAsync(root + path);

    public async Task SignInAsync(string token, string path = "/sign-in")
    {
        await GoAsync(path);
        await page.TypeAsync("#token", token);
        await PressAsync("main button");
    }

    /// <summary>Clicks something that leads to another screen.</summary>
    public Task PressAsync(string selector) => Task.WhenAll(page.WaitForNavigationAsync(), page.ClickAsync(selector));

    /// <summary>Fills in the form that is shown, and returns the last part of the address that it leads to.</summary>
    public async Task<string> SubmitAsync(params (string Field, string Text)[] fields)
    {
        foreach ((string field, string text) in fields)
        {
            await page.EvaluateFunctionAsync("(id, text) => { document.getElementById(id).value = text }", $"field-{field}", text);
        }

        await PressAsync("#submit");
        return page.Url.Split('/')[^1];
    }

    public Task<T> ReadAsync<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    public Task<int> CountAsync(string selector) =>
        page.EvaluateFunctionAsync<int>("css => document.querySelectorAll(css).length", selector);

    /// <summary>As it is seen, with single spaces.</summary>
    public Task<string> TextAsync(string selector) =>
        page.EvaluateFunctionAsync<string>(@"css => document.querySelector(css)?.innerText.replace(/\s+/g, ' ').trim() ?? ''", selector);

    public async Task ShowsAsync(string selector, params string[] texts)
    {
        string shown = await TextAsync(selector);
        Assert.All(texts, text => Assert.True(shown.Contains(text, StringComparison.Ordinal), $"'{text}' is not in: {shown}"));
    }

    /// <summary>Waits for the page to update itself.</summary>
    public Task UntilShownAsync(string selector, string text) => page.WaitForFunctionAsync(
        "(css, text) => document.querySelector(css)?.innerText.includes(text)",
        new WaitForFunctionOptions { PollingInterval = 200 },
        selector,
        text);

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
