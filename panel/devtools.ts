chrome.devtools.panels.create('TypeMap', 'panel/icons/icon-48.png', 'panel/index.html')
